import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DATASHEET } from '../../models/module.fixture.ts';
import { Twin } from '../../models/physics/twin.ts';
import { brightCostaRows, withFifthLabelled } from '../../scripts/evaluation/meca.ts';
import { jsonLines, runCli } from '../../testing/cli.ts';
import { needData } from '../../testing/needs.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { PAPER_CLASSES } from '../../trainer/meca/paper-plant.ts';
import { Random } from '../../trainer/random.ts';

const SERIES = { long: 20, short: 8 };
const SITE = {
  site: { name: 'Test', timezone: 'UTC' },
  modules: { m: DATASHEET },
  strings: { long: { module: 'm', series: SERIES.long }, short: { module: 'm', series: SERIES.short } },
};

/** Cells from `string` to `label`, for readings at this share of the expected voltage. */
function readings(count: number, string: keyof typeof SERIES, share: number, label = '', irradiance = 900) {
  const random = new Random(count);
  const twin = new Twin({ module: DATASHEET, series: SERIES[string], parallel: 1 });
  return Array.from({ length: count }, () => {
    const conditions = { irradiance: irradiance * random.uniform(0.95, 1.05), moduleTemp: random.uniform(30, 50) };
    const { vmp, imp } = twin.expect(conditions);
    return [
      string,
      vmp * random.normal(share, 0.007),
      imp * random.normal(1, 0.02),
      ...Object.values(conditions),
      label,
    ];
  });
}

const timeOf = (row: number) => new Date(Date.UTC(2026, 5, 1, 10, row)).toISOString();
const csvFile = (rows: unknown[][]) =>
  scratchFile('readings.csv', ['time,string,voltage,current,irradiance,module_temp,label', ...rows].join('\n'));

function inputs(...groups: unknown[][][]) {
  const file = csvFile(groups.flat().map((cells, row) => [timeOf(row), ...cells]));
  return ['--config', scratchFile('site.yaml', JSON.stringify(SITE)), file];
}

const LABELLED = [...readings(12, 'long', 1, 'normal'), ...readings(4, 'long', 0.75, 'short_circuit')];

describe('suggest', { timeout: 120_000 }, () => {
  test("one string's labels serve another of a different length, from files and from a data folder alike", async () => {
    const args = inputs(readings(20, 'short', 1), readings(5, 'short', 0.75), LABELLED);
    const { status, stdout, stderr } = await runCli('suggest', '--json', ...args);
    expect(status).toBe(0);
    expect(stderr).toContain('Suggested a label for 25 of 25 unlabelled readings.');
    expect(jsonLines(stdout)).toEqual(
      Array.from({ length: 25 }, (_, row) => ({
        time: timeOf(row),
        string: 'short',
        ...(row < 20 ? { label: 'normal', probability: 0.928 } : { label: 'short_circuit', probability: 0.833 }),
      })),
    );
    const data = join(scratchFolder(), 'data');
    await runCli('import', '--data', data, ...args);
    expect((await runCli('suggest', '--json', '--data', data, ...args.slice(0, 2))).stdout).toBe(stdout);
  });

  test('prints a table, and counts the readings that it has no ground for', async () => {
    const { status, stdout, stderr } = await runCli(
      'suggest',
      ...inputs(
        readings(1, 'long', 0.75),
        readings(30, 'long', 1),
        readings(2, 'long', 1, '', 3),
        readings(3, 'long', 1, '', 100),
        readings(4, 'long', 1, '', 500),
        readings(5, 'long', 0.4),
        readings(6, 'long', 2),
        [['long', '', 8, 900, 40, '']],
        readings(1, 'long', 0.75, 'short_circuit'),
        readings(2, 'long', 1, 'normal', 100),
      ),
    );
    expect(status).toBe(0);
    expect(stdout).toBe(
      `time                      string  label          probability\n${timeOf(0)}  long    short_circuit  0.666\n`,
    );
    for (const pattern of [
      /Left out 2 labels/,
      /"short_circuit" has only one label/,
      /for 1 of 52 unlabelled readings/,
      /30 readings \(first: long at 2026-06-01T10:01:00.000Z\): the values look healthy/,
      /2 readings .*night/,
      /3 readings .*below 200 W/,
      /4 readings .*nothing is labelled in that band/,
      /5 readings .*no labelled reading is alike/,
      /6 readings .*not possible/,
      /1 reading .*is missing/,
    ]) {
      expect(stderr).toMatch(pattern);
    }
  });

  test.for([
    ['no labels', readings(5, 'long', 1), 2, 'There are no labels'],
    ['a misspelt label', [...LABELLED, ...readings(1, 'long', 0.75, 'short_circiut')], 2, 'Write "short_circuit"'],
    [
      'constant features',
      ['normal', 'shading', '', ''].map((label) => ['long', 600, 8, 900, 40, label]),
      2,
      'constant',
    ],
    ['nothing unlabelled', LABELLED, 0, 'nothing to suggest'],
  ] as const)('explains %s', async ([, rows, status, message]) => {
    const result = await runCli('suggest', ...inputs([...rows]));
    expect(result).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('is right on 0.98 of measured costa readings above 800 W/m², with a fifth labelled', async (context) => {
    const folder = needData(context, 'costa');
    const byString = brightCostaRows(folder).flatMap(({ time, conditions, strings, classIndex, faultyString }) =>
      strings.map(({ voltage, current }, index) => ({
        cells: [
          new Date(time).toISOString(),
          `s${index + 1}`,
          voltage,
          current,
          conditions.irradiance,
          conditions.moduleTemp,
        ],
        truth: PAPER_CLASSES[index === faultyString ? classIndex : 0],
      })),
    );
    const rows = withFifthLabelled(byString, new Random(1));
    const file = csvFile(rows.map(({ cells, truth, isLabelled }) => [...cells, isLabelled ? truth : '']));
    const { stdout } = await runCli('suggest', '--json', '--config', join(folder, 'site.yaml'), file);
    const suggested = new Map(jsonLines(stdout).map(({ time, string, label }) => [`${time},${string}`, label]));
    const unlabelled = rows.filter(({ isLabelled }) => !isLabelled);
    const missed = unlabelled.filter(({ cells, truth }) => suggested.get(cells.slice(0, 2).join()) !== truth);
    expect(unlabelled).toHaveLength(416);
    expect(missed.length / unlabelled.length).toBeLessThanOrEqual(0.02);
    expect(missed.filter(({ truth }) => truth !== 'normal').length).toBeLessThanOrEqual(1);
  });
});
