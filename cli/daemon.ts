import { type Logger, pino } from 'pino';

/** JSON lines on standard error. */
export function createLog(level: 'info' | 'warn' = 'info'): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters }, process.stderr);
}

/** Resolves on Ctrl-C, or when the service manager asks the process to stop. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
}
