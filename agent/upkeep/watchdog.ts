import { execFile } from 'node:child_process';

/** Tells systemd how the service is. Node has no datagram sockets for Unix, so systemd's own tool speaks for it. */
export function notifySystemd(state: 'READY=1' | 'WATCHDOG=1'): void {
  if (process.env.NOTIFY_SOCKET) execFile('systemd-notify', [state], () => {});
}

/** Feeds systemd's watchdog for as long as `isProgressing` holds. Gives a function that stops. */
export function feedWatchdog(isProgressing: () => boolean, feed = notifySystemd): () => void {
  const limitMs = Number(process.env.WATCHDOG_USEC) / 1000;
  if (!(limitMs > 0)) return () => {};
  const timer = setInterval(() => isProgressing() && feed('WATCHDOG=1'), limitMs / 4);
  return () => clearInterval(timer);
}
