import { type Logger, pino } from 'pino';
import { Access } from '../api/server/access.ts';
import { subcommandsOf } from '../api/service/subcommand.ts';

const LINES_KEPT = 200;

/** JSON lines on standard error. The last of them are also kept in `recent`. */
export function createLog(level: 'info' | 'warn' = 'info', recent: string[] = []): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  const write = (line: string): void => {
    process.stderr.write(line);
    if (recent.push(line.trim()) > LINES_KEPT) recent.shift();
  };
  // A log on a full disk must not end the daemon.
  process.stderr.on('error', () => {});
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters }, { write });
}

/** Resolves on Ctrl-C, or when the service manager asks the process to stop. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
}

/** Runs this same program. */
export const subcommand = subcommandsOf(process.argv[1]);

/** A new token is printed apart from the log, so that it is in no support bundle. */
export function openAccess(folder: string): Access {
  const { access, newToken } = Access.open(folder, process.env.STRINGWATCH_TOKEN);
  if (newToken)
    console.error(
      `The token for signing in is ${newToken} and is shown only now. "stringwatch token" makes a new one.`,
    );
  return access;
}
