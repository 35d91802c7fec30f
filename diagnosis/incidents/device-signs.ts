import type { IncidentBook } from './incident-book.ts';

interface Status {
  status: 'waiting' | 'ok' | 'asleep' | 'failing';
  problem: string | null;
  /** In words. */
  alarms: string[];
}

/** Takes in a device's state, which has held for `step`. Sleep says nothing either way. */
export function noteDevice(
  book: IncidentBook,
  device: string,
  { status, problem, alarms }: Status,
  time: number,
  step: number,
): void {
  const moment = { time, step, source: 'device' } as const;
  if (status === 'failing') book.support(device, { ...moment, verdict: 'device_offline', reason: problem ?? '' });
  if (status !== 'ok') return;
  book.contradict('device_offline', device, moment);
  if (alarms.length === 0) book.contradict('device_alarm', device, moment);
  else {
    const reason = `The device reports: ${alarms.join(', ')}.`;
    book.support(device, { ...moment, verdict: 'device_alarm', reason });
  }
}
