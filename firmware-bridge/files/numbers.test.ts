import { expect, test } from 'vitest';
import { lines, read } from './read.fixture.ts';

async function values(cells, options = {}, heading = 'voltage;current') {
  const content = lines(`time;${heading}`, `2026-06-13 10:00;${cells}`);
  const [{ voltage, current }] = (await read(content, { string: 's1', ...options })).samples;
  return [voltage, current];
}

test.each([
  ['1,234.5', 1234.5],
  ['1.234,5', 1234.5],
  ['1\u00a0234,567', 1234.567],
  ['1’234.567', 1234.567],
  ['1,5E+02', 150],
  ['+.5', 0.5],
  ['−4', -4],
  ['(4.5)', -4.5],
  ['１２.５', 12.5],
  ['120 mV', 0.12],
  ['351,714', 351.714],
])('reads %s as %d', async (cell, value) => {
  expect(await values(`${cell};1`)).toEqual([value, 1]);
});

test.each(['', ' ', '-', 'NaN', 'n/a', 'NULL', '#DIV/0!', '#N/A', '-9999', '-999.0'])(
  '%j is no value',
  async (cell) => {
    expect(await values(`${cell};1`)).toEqual([null, 1]);
  },
);

test.each(['0x10', 'Infinity', '1e999', '1.2.3', '12 34', '12 A', '<5', '10²'])('refuses %s', async (cell) => {
  await expect(values(`${cell};1`)).rejects.toThrow(`voltage "${cell}" is not a number`);
});

test('-999 mA is a current', async () => {
  expect(await values('1;-999', {}, 'voltage;current (mA)')).toEqual([1, -0.999]);
});

test('the other numbers tell a decimal mark from a thousands separator', async () => {
  expect(await values('1.234;8,5')).toEqual([1234, 8.5]);
  expect(await values('1.234;8.5')).toEqual([1.234, 8.5]);
  expect(await values('1,234;8,125')).toEqual([1.234, 8.125]);
});

test('where they do not, the option does', async () => {
  await expect(values('1,234;8')).rejects.toThrow(/line 2: "1,234".*--decimal/);
  expect(await values('1,234;8', { decimal: 'point' })).toEqual([1234, 8]);
  expect(await values('1,234;8', { decimal: 'comma' })).toEqual([1.234, 8]);
});

test('converts air temperature and wind speed', async () => {
  const content = lines('time,V,I,Air Temperature (K),Wind Speed (km/h)', '2026-06-13 10:00,1,2,293.15,18');
  expect((await read(content, { string: 's1' })).samples).toMatchObject([{ ambientTemp: 20, windSpeed: 5 }]);
});
