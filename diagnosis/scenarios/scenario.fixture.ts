// Small simulated plants with one thing wrong, run through the whole pipeline.
import { expect } from 'vitest';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { DAY, HOUR } from '../../models/time.ts';
import { judgeDays, slotDays } from '../../trainer/plants/judge-days.ts';
import { PLAIN_DESIGN, PLAIN_INVERTER, plainStrings } from '../../trainer/plants/plain-design.ts';
import { simulatePlant } from '../../trainer/plants/simulate-plant.ts';
import { modelNamer } from '../findings/days/cause.ts';
import { incidentsOf } from '../incidents/incidents-of.ts';
import { Monitor } from '../monitor.ts';

export { plainStrings };
export const bundle = await readBundle();

export const SENSORS = { irradiance: { plane: 'own' }, probe: {}, air: true };
export const CLEAR = { cloudiness: -10, warmth: 0 };
export const WINTER = Date.UTC(2025, 0, 2);

/** Days count from 0, and hours are solar. */
export const at = (day, hour = 0, start = PLAIN_DESIGN.start) => start + day * DAY + hour * HOUR;
export const days = (from, to = 1000) => ({ from: at(from), to: at(to) });
export const inverter = (changes) => ({ i1: { ...PLAIN_INVERTER, ...changes } });

/** Four strings on one voltage, in a dry May. */
export const designOf = (changes) => ({
  ...PLAIN_DESIGN,
  days: 22,
  intervalMinutes: 15,
  hasNightRows: false,
  climate: { cloudiness: -0.6, warmth: 0 },
  strings: plainStrings(4, 4),
  ...changes,
});

/** Four strings, each on an inverter of its own. */
export const APART = {
  strings: plainStrings(4, 1, (index) => ({ inverter: `i${index + 1}`, mppt: 0 })),
  inverters: { i1: PLAIN_INVERTER, i2: PLAIN_INVERTER, i3: PLAIN_INVERTER, i4: PLAIN_INVERTER },
};

/** An edit that gives one string's readings other values for a span. With null, it has no rows. */
export const reading =
  (string, { from, to }, values) =>
  (observation) => {
    const { sample } = observation;
    if (sample.string !== string || sample.time < from || sample.time >= to) return observation;
    return values ? { ...observation, sample: { ...sample, ...values } } : [];
  };

export function simulate(changes, edit = (observation) => observation) {
  const { plant, observations } = simulatePlant(designOf(changes));
  return { plant, observations: [...observations()].flatMap(edit) };
}

export async function watch({ plant, observations }) {
  const monitor = new Monitor(plant, bundle);
  await monitor.observe(observations);
  return monitor.finish();
}

export const incidentsOn = (changes, edit) => watch(simulate(changes, edit));

/** The same from the day stage alone, which is quicker, and all that a slow loss needs. */
export async function dayIncidentsOn(changes, edit) {
  const { plant, observations } = simulate(changes, edit);
  return incidentsOf(await judgeDays(plant, slotDays(plant, observations), modelNamer(bundle)), plant);
}

export const isCallOut = ({ severity }) => severity !== 'minor';

/** One line for each incident, so that a test that fails shows what was raised. */
export const told = (incidents) =>
  incidents.map(
    ({ severity, verdict, strings, opened, closed, reason }) =>
      `${severity} ${verdict} ${strings} ${opened} to ${closed}: ${reason}`,
  );

export function only(incidents) {
  expect(incidents.length, told(incidents).join('\n')).toBe(1);
  return incidents[0];
}

export function expectWithin(time, from, span) {
  const [first, last] = [from, from + span].map((edge) => new Date(edge).toISOString());
  expect(time !== null && time >= first && time <= last, `${time} lies from ${first} to ${last}`).toBe(true);
}
