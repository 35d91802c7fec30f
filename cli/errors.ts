import { CommanderError } from 'commander';
import { ServiceError, type ServiceErrorCode } from '../api/service/service-error.ts';
import { DeviceError } from '../firmware-bridge/device-error.ts';
import { FileError } from '../firmware-bridge/files/file-error.ts';
import { ModelError } from '../models/model-error.ts';
import { printable } from './output.ts';
import { UsageError } from './usage-error.ts';

const FAILURES: ServiceErrorCode[] = ['cannot_listen', 'central_unreachable'];

/** 2 for bad input or usage, 1 for any other failure. */
export function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof DeviceError) return error.code === 'bad_settings' ? 2 : 1;
  if (error instanceof ServiceError) return FAILURES.includes(error.code) ? 1 : 2;
  return [FileError, ModelError, UsageError].some((kind) => error instanceof kind) ? 2 : 1;
}

const NOT_LOADED =
  /ERR_DLOPEN_FAILED|NODE_MODULE_VERSION|bindings file|No native build|onnxruntime_binding|#onnxruntime/;

/** For troubles of the machine, whose own messages do not say what to do. */
export function adviceOn(error: unknown): string | null {
  const { code = '', message = '' } = (error ?? {}) as NodeJS.ErrnoException;
  const cause = message.split('\n')[0];
  if (/^(ENOSPC|EROFS|SQLITE_(FULL|IOERR|READONLY))/.test(code))
    return `The disk cannot be written (${cause}). Free some space or replace the card, and run this again.`;
  if (/^SQLITE_CORRUPT/.test(code))
    return `The database is damaged (${cause}). Restart the agent, which salvages it, or use "restore".`;
  if (!NOT_LOADED.test(`${code} ${message}`)) return null;
  return (
    `A native module cannot be loaded (${cause}).\nStringwatch needs 64-bit Linux with glibc, on x64 or arm64; this is ` +
    `${process.platform} ${process.arch} with Node ${process.version}. After a change of Node, run "npm rebuild" in its ` +
    'folder or install it again. If that fails, install python3, make and g++, and add --build-from-source.'
  );
}

/** Foreseen errors explain themselves. Any other comes with its stack, for a bug report. */
export function reportError(error: unknown): void {
  // Commander has printed its own.
  if (error instanceof CommanderError) return;
  const isForeseen = [ServiceError, DeviceError, FileError, ModelError, UsageError].some(
    (kind) => error instanceof kind,
  );
  console.error(
    isForeseen ? (error as Error).message.split('\n').map(printable).join('\n') : (adviceOn(error) ?? error),
  );
}
