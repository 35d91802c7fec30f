import { expect, test } from 'vitest';
import { DAY, HOUR } from '../models/time.ts';
import { Calendar } from './calendar.ts';

const PLACES = [
  ['Europe/Madrid', -3.7],
  ['America/Los_Angeles', -118.2],
  ['Australia/Sydney', 151.2],
  ['Asia/Kathmandu', 85.3],
  ['Pacific/Auckland', 178],
  ['Pacific/Apia', -171.8],
  ['Pacific/Kiritimati', -157.4],
];

test.for(PLACES)(
  'in %s, every day of a year holds its daylight whole, with a location or without',
  ([timezone, longitude]) => {
    for (const location of [{ latitude: 0, longitude }, null]) {
      const calendar = new Calendar({ timezone, location });
      const firstNoon = Date.UTC(2026, 0, 1, 12) - (longitude / 15) * HOUR;
      const noons = Array.from({ length: 365 }, (_, day) => firstNoon + day * DAY);
      const expected = noons.map((_, day) => calendar.dayOf(firstNoon) + day);
      for (const hours of [-10, 10]) expect(noons.map((noon) => calendar.dayOf(noon + hours * HOUR))).toEqual(expected);
    }
  },
);

test.for(['2026-03-29', '2026-10-25'])('%s lasts 24 hours, though the clocks change', (date) => {
  const calendar = new Calendar({ timezone: 'Europe/Berlin', location: null });
  const day = calendar.dayOf(Date.parse(`${date}T12:00Z`));
  const start = calendar.startOf(day);
  expect(start).toBe(Date.parse(`${date}T00:00+01:00`));
  expect([-1, 0, DAY - 1, DAY].map((after) => calendar.dayOf(start + after) - day)).toEqual([-1, 0, 0, 1]);
});

test('a location counts for more than a zone, as where a logger keeps UTC in Australia', () => {
  const calendar = new Calendar({ timezone: 'UTC', location: { latitude: -34, longitude: 151 } });
  expect(calendar.startOf(calendar.dayOf(Date.parse('2026-06-01T12:00+10:00')))).toBe(
    Date.parse('2026-06-01T00:00+10:00'),
  );
});
