import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MINUTE } from '../../models/time.ts';
import { addSlot, blankSlot, SLOT, SUMS_PER_UNIT } from './slot.ts';
import { SlotSums } from './slot-sums.ts';

const NOON = Date.UTC(2026, 5, 1, 12);
const SOUND = { voltage: 600, current: 8, irradiance: 850, moduleTemp: 45, ambientTemp: 20 };
const reading = (values) => ({ sample: { kind: 'reading', string: 's1', time: NOON, ...SOUND, ...values } });

function sumsOf(observations) {
  const sums = new SlotSums();
  for (const observation of observations) sums.add(observation);
  return sums.take();
}

test('any order and any split of the readings give exactly the same sums', () => {
  const value = (min, max) => fc.option(fc.integer({ min: min * 7001, max: max * 7001 }).map((whole) => whole / 7001));
  const anyReading = fc.record({
    sample: fc.record({
      kind: fc.constant('reading'),
      string: fc.constantFrom('s1', '__proto__'),
      time: fc.integer({ min: NOON, max: NOON + 2 * SLOT }),
      ...{ voltage: value(0, 1000), current: value(-1, 12), irradiance: value(-100, 2000) },
      ...{ moduleTemp: value(-70, 120), ambientTemp: value(-70, 50) },
    }),
    inverterState: fc.constantFrom(null, 'throttled'),
  });
  const shuffled = fc
    .array(anyReading, { maxLength: 40, size: 'max' })
    .chain((all) =>
      fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length }), fc.nat(all.length)),
    );
  const keyOf = ({ string, start }) => `${string} ${start}`;
  fc.assert(
    fc.property(shuffled, ([all, other, cut]) => {
      const added = new Map();
      for (const slot of [...sumsOf(other.slice(cut)), ...sumsOf(other.slice(0, cut))]) {
        if (!added.has(keyOf(slot))) added.set(keyOf(slot), blankSlot(slot.string, slot.start));
        addSlot(added.get(keyOf(slot)), slot);
      }
      expect(added).toEqual(new Map(sumsOf(all).map((slot) => [keyOf(slot), slot])));
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('a slot takes its first instant and not its last, and no curve', () => {
  const times = [0, 14 * MINUTE, SLOT].map((after) => reading({ time: NOON + after }));
  expect(sumsOf([...times, reading({ kind: 'curve' })])).toMatchObject([
    { start: NOON, lastSeen: NOON + 14 * MINUTE, readings: 2, power: 2 * 4800 * SUMS_PER_UNIT },
    { start: NOON + SLOT, readings: 1 },
  ]);
});

test('a reading with no current stays out of the working voltage', () => {
  expect(sumsOf([reading(), reading({ voltage: 750, current: 0 })])).toMatchObject([
    { working: 1, workingVoltage: 600 * SUMS_PER_UNIT, idle: 1, idleVoltage: 750 * SUMS_PER_UNIT },
  ]);
});

test.for([
  ['missing values', {}, {}],
  ['a voltage alone', { voltage: 600 }, {}],
  ['a current alone', { current: 8 }, { currentOnly: 1 }],
  ["a logger's mark for no voltage", { voltage: 6553.5, current: 8 }, {}],
  ["a logger's mark for no current", { voltage: 600, current: -9999 }, {}],
  ['an impossible irradiance', { irradiance: -9999 }, { impossibleIrradiances: 1 }],
  ['impossible temperatures', { moduleTemp: 850, ambientTemp: -273 }, { impossibleModuleTemps: 1 }],
  [
    'values that are no numbers',
    { voltage: Number.NaN, current: 8, irradiance: Number.POSITIVE_INFINITY, moduleTemp: Number.NaN },
    { impossibleIrradiances: 1, impossibleModuleTemps: 1 },
  ],
])('%s: counted, and never summed', ([, values, counts]) => {
  const none = Object.fromEntries(Object.keys(SOUND).map((name) => [name, null]));
  const [sound] = sumsOf([reading()]);
  expect(sumsOf([reading(), reading({ ...none, ...values })])).toEqual([{ ...sound, readings: 2, ...counts }]);
});
