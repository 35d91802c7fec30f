import { describe, expect, test } from 'vitest';
import { lines, read } from './read.fixture.ts';

async function readTimes(cells, options = {}, heading = 'time') {
  const content = lines(`${heading};voltage;current`, ...cells.map((cell) => `${cell};1;2`));
  const { samples, skips } = await read(content, { string: 's1', ...options });
  return { times: samples.map(({ time }) => new Date(time).toISOString()), skips };
}

async function minutes(...args) {
  return (await readTimes(...args)).times.map((time) => time.slice(5, 16));
}

test.each([
  '2026-01-31T13:05:00.000Z',
  '2026-01-31 18:35+0530',
  '2026-01-31T10:05:00-03',
  '2026-01-31 13:05:00 UTC',
  '2026-01-31T14:05:00',
  '2026/1/31 14:05',
  '20260131T140500',
  '31.01.26 14:05',
  '1/31/26 2:05:00\u202fPM',
  '31-Jan-2026 14:05',
  'January 31, 2026, 2:05 pm',
  'Sat, 31 Jan 2026 13:05:00 GMT',
  '1769864700',
  '1769864700000',
])('reads the time %s', async (cell) => {
  expect((await readTimes([cell])).times).toEqual(['2026-01-31T13:05:00.000Z']);
});

test('keeps milliseconds, and knows both twelve o’clocks', async () => {
  const cells = ['2026-01-31 12:00:01,25 AM', '2026-01-31 12:00 PM', '1769864700.5'];
  expect((await readTimes(cells, { timezone: 'UTC' })).times).toEqual([
    '2026-01-31T00:00:01.250Z',
    '2026-01-31T12:00:00.000Z',
    '2026-01-31T13:05:00.500Z',
  ]);
});

test.each(['2026-01-31', '2026-02-30 10:00', '2026-01-31 25:00', '2026-01-31 10:00 CST', '46053.5', '1.76986E+09'])(
  'refuses the time %s',
  async (cell) => {
    await expect(readTimes([cell])).rejects.toThrow(`line 2: time "${cell}"`);
  },
);

test('a zone in the heading beats the zone of the site', async () => {
  expect(await minutes(['2026-01-31 10:00'], {}, 'Time (UTC-3)')).toEqual(['01-31T13:00']);
  expect(await minutes(['2026-01-31 10:00'], {}, 'timestamp_utc')).toEqual(['01-31T10:00']);
});

describe('day against month', () => {
  const doubtful = '01/02/2026 11:00';

  test.each([
    ['a later date', [doubtful, '13/02/2026 11:00'], {}, 'time', '02-01'],
    ['a later date', [doubtful, '01/13/2026 11:00'], {}, 'time', '01-02'],
    ['a log that runs through midnight', [doubtful, '01/02/2026 23:45', '01/03/2026 00:00'], {}, 'time', '01-02'],
    ['dots', ['01.02.2026 11:00'], {}, 'time', '02-01'],
    ['the heading', [doubtful], {}, 'Time (MM/DD/YYYY hh:mm)', '01-02'],
    ['the option', [doubtful], { dateOrder: 'dmy' }, 'time', '02-01'],
  ])('is settled by %s', async (_, cells, options, heading, date) => {
    expect((await minutes(cells, options, heading))[0]).toBe(`${date}T10:00`);
  });

  test.each([
    [[doubtful, '01/03/2026 11:00'], {}, /line 2: "01\/02\/2026 11:00".*--date-order/],
    [['26/01/15 11:00'], {}, /the day or the year/],
    [['13/02/2026 11:00', '02/14/2026 11:00'], {}, /line 3: .* on line 2/],
    [[doubtful, '13/02/2026 11:00'], { dateOrder: 'mdy' }, /line 3: .*--date-order/],
  ])('is not guessed from %j', async (cells, options, message) => {
    await expect(readTimes(cells, options)).rejects.toThrow(message);
  });
});

describe('daylight saving', () => {
  const autumn = ['01:30', '02:00', '02:30', '02:00', '02:30', '03:00'].map((clock) => `2026-10-25 ${clock}`);
  const instants = ['24T23:30', '25T00:00', '25T00:30', '25T01:00', '25T01:30', '25T02:00'].map((time) => `10-${time}`);

  test('the repeated hour follows the log, oldest or newest first', async () => {
    expect(await minutes(autumn)).toEqual(instants);
    expect(await minutes(autumn.toReversed())).toEqual(instants.toReversed());
  });

  test('each string runs through the repeated hour on its own', async () => {
    const rows = autumn.flatMap((time) => [`${time},s1,1,2`, `${time},s2,1,2`]);
    const { samples } = await read(lines('time,string,voltage,current', ...rows));
    expect(samples.map(({ time }) => time)).toEqual(
      instants.map((time) => Date.parse(`2026-${time}Z`)).flatMap((time) => [time, time]),
    );
  });

  test('a time in the gap, and a lone one in the repeated hour, are skipped', async () => {
    const { times, skips } = await readTimes(['2026-03-29 02:30', '2026-03-29 03:00', '2026-10-25 02:30']);
    expect(times).toEqual(['2026-03-29T01:00:00.000Z']);
    expect(skips).toEqual([
      { line: 2, message: expect.stringContaining('never happened in Europe/Madrid') },
      { line: 4, message: expect.stringContaining('happened twice') },
    ]);
  });
});
