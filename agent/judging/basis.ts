// Judges the stored days that are over, from the checkpoint on where that still holds.
import { DayJudge, type DayState, fingerprintOf } from '../../diagnosis/day-judge.ts';
import { type CauseNamer, modelNamer } from '../../diagnosis/findings/days/cause.ts';
import type { Finding } from '../../diagnosis/findings/finding.ts';
import type { StoredDays } from './stored-days.ts';
import type { Work } from './work.ts';

/** The state after the last day that is over, and the store's revision before those days were read. */
interface Checkpoint {
  revision: number;
  state: DayState;
}

/** All that stays the same while `today` goes on. */
export interface Basis {
  today: number;
  revision: number;
  /** After the days before today. */
  judge: DayJudge;
  /** Where some data is dated after today: a copy that has taken in today as it then was, and all later days. */
  ahead: DayJudge | null;
  /** Whether it has taken in days that the stored checkpoint lacks. */
  isUnsaved: boolean;
}

/** A long run of days is saved this often, so that a restart takes it up. */
const DAYS_A_CHECKPOINT = 400;

export const namerOf =
  ({ bundle }: Pick<Work, 'bundle'>): CauseNamer =>
  (...question) =>
    modelNamer(bundle())(...question);

/** The checkpoint's state, unless the site file, one of its days or the clock has changed under it. */
export function soundState({ store, plant, calendar }: StoredDays, today: number): DayState | null {
  const checkpoint = store.settings.get<Checkpoint>('checkpoint');
  if (!checkpoint) return null;
  const { state, revision } = checkpoint;
  if (state.day === null || state.day >= today || state.fingerprint !== fingerprintOf(plant)) return null;
  return store.changes.hasChanged(calendar.startOf(state.day + 1), revision) ? null : state;
}

export function saveCheckpoint({ store }: StoredDays, { revision, judge }: Pick<Basis, 'revision' | 'judge'>): void {
  store.settings.set('checkpoint', { revision, state: judge.state } satisfies Checkpoint);
}

export async function basisOf(days: StoredDays, today: number, work: Work): Promise<Basis> {
  const { revision } = days.store.changes;
  const judge = new DayJudge(days.plant, namerOf(work), soundState(days, today));
  const due = [...days.after(judge.state.day)];
  const hasFuture = due.some((day) => day > today);
  let ahead: DayJudge | null = null;
  for (const [done, day] of due.entries()) {
    if (day >= today && !hasFuture) break;
    if (day >= today) ahead ??= new DayJudge(days.plant, namerOf(work), structuredClone(judge.state));
    await (ahead ?? judge).closeDay(days.recordOf(day));
    if (!ahead && (done + 1) % DAYS_A_CHECKPOINT === 0) saveCheckpoint(days, { revision, judge });
    await work.pause(`Judged ${done + 1} of ${due.length} stored days`);
  }
  return { today, revision, judge, ahead, isUnsaved: due[0] < today };
}

/** All findings, with today as it is now. Data from the future says nothing of a day that the agent is watching. */
export function findingsOf(days: StoredDays, { judge, ahead }: Basis, today: number): Finding[] {
  if (ahead && !days.isPolled(today)) return ahead.findings();
  const tomorrow = days.calendar.startOf(today + 1);
  return [
    ...judge.findings(days.recordOf(today)),
    ...(ahead?.findings().filter(({ started }) => started >= tomorrow) ?? []),
  ];
}
