import { expect, test } from 'vitest';
import { parseSite } from '../../agent/site/read-site.ts';
import { median } from '../../models/numeric.ts';
import { simulatePlant } from './simulated-year.ts';

test('a simulated year follows its site file, but for clipping, curtailment and a drifting sensor', () => {
  const { siteFile, samples } = simulatePlant({ seed: 1, strings: 4, minutesApart: 60 });
  const { twin } = parseSite(siteFile, 'site.yaml').strings.get('s1');
  const all = [...samples];
  expect(all).toHaveLength(365 * 24 * 4);
  expect(all.every(({ time }, index) => time === all[0].time + Math.floor(index / 4) * 3_600_000)).toBe(true);
  expect(all.every(({ voltage, current }) => voltage >= 0 && current >= 0)).toBe(true);

  const bright = all
    .filter(({ string, irradiance }) => string === 's1' && irradiance > 400)
    .map((reading) => {
      const { vmp, imp } = twin.expect(reading);
      return { ...reading, ofVmp: reading.voltage / vmp, ofImp: reading.current / imp };
    });
  expect(median(bright.map(({ ofVmp }) => ofVmp))).toBeCloseTo(1, 1);
  const ceiling = twin.rated.pmp / 1.35;
  const clipped = bright.filter(({ voltage, current }) => voltage * current > 0.97 * ceiling);
  expect(clipped.length).toBeGreaterThan(100);
  expect(Math.max(...clipped.map(({ voltage, current }) => voltage * current))).toBeLessThan(1.05 * ceiling);
  expect(bright.filter(({ ofVmp, ofImp }) => ofVmp > 1.1 && ofImp < 0.02).length).toBeGreaterThan(5);
  const tracking = bright.filter(({ irradiance }) => irradiance < 700).map(({ ofImp }) => ofImp);
  expect(Math.abs(median(tracking.slice(0, 100)) - median(tracking.slice(-100)))).toBeGreaterThan(0.02);
});

test('a seed repeats, and a change touches only its own readings', () => {
  const options = { seed: 2, days: 1, strings: 5 };
  const change = (string, _time, values) => (string === 's3' ? { ...values, current: null } : values);
  expect([...simulatePlant({ ...options, change }).samples]).toEqual(
    [...simulatePlant(options).samples].map((reading) => change(reading.string, reading.time, reading)),
  );
});
