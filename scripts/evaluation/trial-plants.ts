// The simulated plants that the day stage is scored on. None of their seeds trained the day model.
import { DAY } from '../../models/time.ts';
import type { PlantDesign } from '../../trainer/plants/design.ts';
import { randomDesign } from '../../trainer/plants/random-design.ts';
import { withRandomFaults } from '../../trainer/plants/random-faults.ts';
import { PLANT_KINDS } from '../../trainer/plants/random-layout.ts';
import { Random } from '../../trainer/random.ts';

const MINUTES_APART = 15;
/** Further from the equator, a winter week may have no day with light to judge by. */
const LATITUDES = [-45, 52] as const;
/** A grid order to zero that no inverter reports is an outage to anyone who has only the readings. */
const NO_GRID_ORDERS = { curtailedDays: 0 };

function plantOf(seed: number, days: number, random: Random): PlantDesign {
  const kind = PLANT_KINDS[seed % PLANT_KINDS.length];
  const latitude = Math.round(random.chance(0.6) ? random.uniform(30, LATITUDES[1]) : random.uniform(...LATITUDES));
  return { ...randomDesign(random, { days, kind, latitude, intervalMinutes: MINUTES_APART }), ...NO_GRID_ORDERS };
}

/** A year with whatever shade, clipping, export limit, dirt and snow the seed draws. */
export function healthyYear(seed: number): PlantDesign {
  return plantOf(seed, 365, new Random(seed));
}

/** Faults of 5 % and more that last 8 to 16 days, after 30 healthy days. */
export function faultyPlant(seed: number): PlantDesign {
  const random = new Random(seed);
  const healthy = { ...plantOf(seed, 60, random), holdsSnow: false };
  // With no like string and no sensor, a little dirt cannot be told from haze.
  const seesDirt = healthy.strings.length > 2 || healthy.sensors.irradiance?.plane === 'own';
  const verdicts = ['short_circuit', 'degradation', 'open_circuit', 'misaligned', 'outage'] as const;
  return withRandomFaults(healthy, random, {
    verdicts: seesDirt ? [...verdicts, 'soiling'] : verdicts,
    sizes: [0.05, 0.3],
    lastingDays: [8, 16],
    daysAfter: 8,
  });
}

/** A combiner box in which one string loses 1 % of its light from day 30 on. */
export function onePercentPlant(seed: number): PlantDesign {
  const random = new Random(seed);
  const options = { days: 52, kind: 'combiner-box', sensors: seed % 2 === 0, intervalMinutes: 5 } as const;
  const healthy = {
    ...randomDesign(random, { ...options, latitude: Math.round(random.uniform(20, 48)) }),
    ...NO_GRID_ORDERS,
  };
  const from = healthy.start + 30 * DAY;
  const strings = [random.pick(healthy.strings).id];
  return {
    ...healthy,
    holdsSnow: false,
    faults: [{ verdict: 'soiling', loss: 0.01, strings, from, to: from + 30 * DAY }],
  };
}

/** One inverter stops every few minutes for three months. */
export function droppingPlant(seed: number): PlantDesign {
  const random = new Random(seed);
  const healthy = { ...plantOf(seed, 115, random), intervalMinutes: 5, holdsSnow: false };
  const from = healthy.start + 15 * DAY;
  const dropouts = { minutesOn: random.uniform(4, 30), minutesOff: random.uniform(3, 15) };
  const [inverters, reads] = [[healthy.strings[0].inverter], random.pick(['voc', 'zero', 'empty'] as const)];
  return { ...healthy, faults: [{ verdict: 'outage', inverters, reads, dropouts, from, to: from + 90 * DAY }] };
}
