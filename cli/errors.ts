import { CommanderError } from 'commander';
import { AgentError } from '../agent/agent-error.ts';
import { DeviceError } from '../firmware-bridge/device-error.ts';
import { FileError } from '../firmware-bridge/files/file-error.ts';
import { ModelError } from '../models/model-error.ts';
import { printable } from './output.ts';
import { UsageError } from './usage-error.ts';

/** 2 for bad input or usage, 1 for any other failure. */
export function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof DeviceError) return error.code === 'bad_settings' ? 2 : 1;
  if (error instanceof AgentError) return error.code === 'cannot_listen' ? 1 : 2;
  return [FileError, ModelError, UsageError].some((kind) => error instanceof kind) ? 2 : 1;
}

/** Foreseen errors explain themselves. Any other comes with its stack, for a bug report. */
export function reportError(error: unknown): void {
  // Commander has printed its own.
  if (error instanceof CommanderError) return;
  const isForeseen = [AgentError, DeviceError, FileError, ModelError, UsageError].some((kind) => error instanceof kind);
  console.error(isForeseen ? (error as Error).message.split('\n').map(printable).join('\n') : error);
}
