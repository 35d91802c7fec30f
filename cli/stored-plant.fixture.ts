// A simulated plant, and the ways in which its samples can reach a store, all in this process.
import { onTestFinished } from 'vitest';
import { silentLog } from '../agent/agent.fixture.ts';
import { Journal } from '../agent/journal.ts';
import { Intake } from '../agent/judging/intake.ts';
import { judgeStore } from '../agent/judging/judge-store.ts';
import { StoredDays } from '../agent/judging/stored-days.ts';
import { NearbyWeather } from '../agent/nearby-weather.ts';
import { replay } from '../agent/replay.ts';
import { parseSite } from '../agent/site/read-site.ts';
import { Keeper } from '../agent/store/keeper.ts';
import { Monitor } from '../diagnosis/monitor.ts';
import { byTime } from '../firmware-bridge/files/time-order.ts';
import { readBundle } from '../models/bundle/read-bundle.ts';
import { DAY, HOUR } from '../models/time.ts';
import { PLAIN_DESIGN, PLAIN_INVERTER, plainStrings } from '../trainer/plants/plain-design.ts';
import { simulatePlant } from '../trainer/plants/simulate-plant.ts';

export const bundle = await readBundle();
export const at = (day, hour = 0) => PLAIN_DESIGN.start + day * DAY + hour * HOUR;
export const DAYS = 18;

/** s1 has a short for half an hour, s4 gives no values for three days, and s2 gets dirty and stays so. */
const simulation = simulatePlant({
  ...PLAIN_DESIGN,
  days: DAYS,
  hasNightRows: false,
  climate: { cloudiness: -0.6, warmth: 0 },
  inverters: { i1: PLAIN_INVERTER, i2: PLAIN_INVERTER },
  strings: plainStrings(4, 1, (index) => ({ inverter: index === 3 ? 'i2' : 'i1' })),
  sensors: { irradiance: { plane: 'own' }, probe: {} },
  faults: [
    { verdict: 'short_circuit', substrings: 15, strings: ['s1'], from: at(7, 11), to: at(7, 11.5) },
    { verdict: 'outage', inverters: ['i2'], reads: 'empty', from: at(4, 10), to: at(7, 10) },
    { verdict: 'soiling', loss: 0.12, strings: ['s2'], from: at(12), to: at(99) },
  ],
});
export const SITE_FILE = simulation.siteFile;
/** It gives s3 too many modules. */
export const WRONG_SITE_FILE = SITE_FILE.replace(/(s3:\s+module: m1\s+series:) 20/, '$1 28');
export const SITE = parseSite(SITE_FILE, 'site.yaml');
/** Around the short, each reading stands for twenty polls, which show that it came as a step. */
const polled = (sample) =>
  Array.from({ length: Math.abs(sample.time - at(7, 11.2)) < 0.6 * HOUR ? 20 : 1 }, (_, poll) => ({
    ...sample,
    time: sample.time + 30_000 * poll,
  }));
export const READINGS = [...simulation.observations()].flatMap(({ sample }) => polled(sample)).sort(byTime);
export const between = (from, to) => READINGS.filter(({ time }) => time >= from && time < to);

function batches(samples, site, monitor, stored) {
  const weather = new NearbyWeather(site);
  for (const sample of samples) weather.survey(sample);
  return replay(weather.fill(samples.toSorted(byTime), stored), monitor);
}

/** The incidents that stand, without their ids, in an order of their own. */
export const standing = (incidents) =>
  incidents
    .filter(({ withdrawn }) => !withdrawn)
    .map(({ id, ...rest }) => rest)
    .sort((a, b) => `${a.opened} ${a.strings} ${a.verdict}`.localeCompare(`${b.opened} ${b.strings} ${b.verdict}`));

/** As `diagnose --incidents`. */
export async function diagnosed(samples, site = SITE) {
  const monitor = new Monitor(site, bundle);
  for await (const _ of batches(samples, site, monitor));
  return standing(await monitor.finish());
}

/** As `import`. It ends as if killed after `steps` batches and pauses, and awaits `onPause` at each of the latter. */
export async function importInto(store, samples, { site = SITE, steps = Number.POSITIVE_INFINITY, onPause } = {}) {
  const days = new StoredDays(store, site);
  const [intake, killed] = [new Intake(days, bundle), new Error('killed')];
  let left = steps;
  for await (const _ of batches(samples, site, intake, store.weather)) if (--left <= 0) return;
  intake.finish();
  const pause = async () => {
    await onPause?.();
    if (--left <= 0) throw killed;
  };
  await judgeStore(days, { bundle: () => bundle, pause }, true).catch((error) => {
    if (error !== killed) throw error;
  });
}

/** What the webhook has been told since the last call. */
export function takeNews({ database }) {
  const bodies = database.prepare('DELETE FROM outbox RETURNING body').pluck().all();
  return bodies.map((body) => JSON.parse(body)).map(({ event, incident }) => `${event} ${incident.strings}`);
}

/** An agent's journal on a clock that follows its polls. */
export function startJournal(folder, start, site = SITE) {
  const keeper = new Keeper(folder, silentLog);
  onTestFinished(() => keeper.close());
  let now = start;
  const journal = new Journal({ ...site, webhook: 'http://127.0.0.1/' }, keeper, bundle, () => now);
  const reach = (time) => {
    now = time;
    return journal.keepUp();
  };
  const poll = async (readings) => {
    for (const time of new Set(readings.map((reading) => reading.time))) {
      await reach(time);
      await journal.record(readings.flatMap((sample) => (sample.time === time ? { sample: { ...sample } } : [])));
    }
  };
  return { keeper, journal, poll, reach };
}
