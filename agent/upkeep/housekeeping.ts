import { setImmediate } from 'node:timers/promises';
import { Info } from 'luxon';
import { MINUTE } from '../../models/time.ts';
import type { Site } from '../site/site.ts';
import type { Keeper } from '../store/keeper.ts';
import { noteArrivals, prune } from '../store/retention.ts';
import { syncedSequences } from '../sync/enrolment.ts';

/** Each round saves the slots, the spells and all that has been learnt, which wears the card. */
export const HOUSEKEEPING_EVERY = 60 * MINUTE;

export function utcOffsetOf({ timezone }: Site): number {
  return Info.normalizeZone(timezone).offset(Date.now()) * MINUTE;
}

/** Runs steps against the store, and lets polls through between them. It ends early if the store fails. */
async function inSteps(keeper: Keeper, step: () => boolean): Promise<void> {
  let hasMore = true;
  const takeStep = (): void => {
    hasMore = step();
  };
  while (keeper.attempt(takeStep) && hasMore) await setImmediate();
}

export function rollUp(keeper: Keeper, site: Site): Promise<void> {
  return inSteps(keeper, () => keeper.store.history.rollUp(utcOffsetOf(site)));
}

/** Sums the new readings, and deletes the old. */
export async function keepHouse(keeper: Keeper, site: Site, now = Date.now()): Promise<void> {
  await rollUp(keeper, site);
  if (!keeper.tryWrite((store) => noteArrivals(store, now))) return;
  const { store, folder } = keeper;
  const steps = prune(store, { quotaBytes: site.quotaMegabytes * 1e6, synced: syncedSequences(folder, store) });
  await inSteps(keeper, () => {
    const { done, value } = steps.next();
    if (done) keeper.warn('quota', value);
    return !done;
  });
}
