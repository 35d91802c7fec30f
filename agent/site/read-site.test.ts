import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { parseSite, readSite } from './read-site.ts';

const GOOD = `site:
  name: Campo Ñ, box 7
  timezone: Europe/Madrid
modules:
  m330:
    voc: 45.6
    isc: 9.45
    vmp: 37.2
    imp: 8.88
    cells: 72
    iscTempCoeff: 0.05
    vocTempCoeff: -0.31
strings:
  s1: { module: m330, series: 8, device: inverter, input: 1 }
  s2: { module: m330, series: 8, parallel: 2, device: inverter, input: 2 }
  ref: { module: m330, series: 1, tracer: prova, isolated: true }
devices:
  inverter: { profile: sunspec, tcp: "192.0.2.10:502", unit: 1 }
  sun: { profile: imt-si-rs485, serial: /dev/ttyA, unit: 1 }
  prova: { profile: prova-210, serial: /dev/ttyB }
`;

function mistakesOf(...changes) {
  const text = changes.reduce((site, [from, to]) => site.replace(from, to), GOOD);
  try {
    parseSite(text, 'site.yaml');
  } catch (error) {
    expect(error.code).toBe('bad_site_file');
    return error.message.split('\n').slice(1);
  }
  return [];
}

test('a good file gives each string its twin and the one weather source', () => {
  const site = parseSite(GOOD, 'site.yaml');
  expect(site.pollSeconds).toBe(10);
  expect(site.strings.get('s2').twin.rated.pmp).toBeCloseTo(16 * 37.2 * 8.88, 0);
  expect([...site.strings.values()].map((string) => string.weather)).toEqual(['sun', 'sun', 'sun']);
});

test.for([
  ['vmp: 37.2', 'vmp: 47.2', /line 8: .*must be below voc/],
  ['imp: 8.88', 'imp: 9.88', /line 9: .*must be below isc/],
  ['-0.31', '-0.141', /line 12: .*in V\/K\. Give it in %\/K: -0\.31/],
  ['-0.31', '-141', /line 12: .*in mV\/K/],
  ['-0.31', '-0.0031', /line 12: .*a fraction/],
  ['-0.31', '0.31', /line 12: .*wrong sign/],
  ['0.05', '0.0047', /line 11: .*in A\/K/],
  ['cells: 72', 'cells: 144', /line 10: .*72 for 144 half cells/],
  ['isc: 9.45', 'isc: 9450', /line 7: .*in A, not 9450/],
  ['Europe/Madrid', 'Madrid', /line 3: .*time zone/],
  ['parallel: 2', 'paralel: 2', /line 15: .*Did you mean parallel\?/],
  ['series: 1,', 'series: 1.5,', /line 16: .*whole number/],
  ['s2: { module: m330', 's2: { module: m33', /line 15: .*"m33" is not under modules/],
  ['input: 2', 'input: 1', /line 15: .*already has the string "s1"/],
  ['  s2:', '  s1:', /line 15: .*given twice/],
  ['tracer: prova', 'tracer: sun', /line 16: .*cannot trace curves/],
  ['profile: sunspec', 'profile: sunspek', /line 18: .*sunspec/],
  ['/dev/ttyB', '/dev/ttyA', /line 20: .*A tracer needs its own port/],
  ['    voc: 45.6\n', '', /line 5: .*voc: is missing/],
])('"%s" written as "%s" is the one mistake, with its line', ([from, to, message]) => {
  expect(mistakesOf([from, to])).toEqual([expect.stringMatching(message)]);
});

test('every mistake is listed at once, in the order of the lines', () => {
  const mistakes = mistakesOf(
    ['device: inverter, input: 2', 'device: nobody'],
    ['cells: 72', 'cells: many'],
    ['vmp: 37.2', 'vmp: 47.2'],
    ['-0.31', '-0.141'],
    ['Europe/Madrid', 'Mars/Olympus'],
  );
  expect(mistakes.map((line) => Number(line.match(/line (\d+)/)[1]))).toEqual([3, 8, 10, 12, 15]);
});

test('broken YAML is reported with its line', () => {
  expect(mistakesOf(['    isc', '\tisc'])).toEqual([expect.stringMatching(/line 7: .* with a tab/)]);
  expect(mistakesOf(['site:', '```yaml\nsite:'])).toEqual([expect.stringMatching(/line 1: .* fence/)]);
  expect(mistakesOf(['isc: 9.45', 'isc: 9.45: 3'])[0]).toMatch(/line 7: not valid YAML/);
});

test.for([
  ['UTF-16', Buffer.from(`\uFEFF${GOOD}`, 'utf16le')],
  ['a BOM and CRLF', `\uFEFF${GOOD.replaceAll('\n', '\r\n')}`],
  ['no-break spaces', GOOD.replaceAll(' ', '\u00a0')],
  ['Windows-1252', Buffer.from(GOOD, 'latin1')],
])('a file saved with %s reads the same', ([, content]) => {
  expect(readSite(scratchFile('site.yaml', content)).name).toBe('Campo Ñ, box 7');
});

test('a path that is no file says so', () => {
  expect(() => readSite(scratchFolder())).toThrow('is a folder');
  expect(() => readSite(`${scratchFolder()}/site.yaml`)).toThrow('does not exist');
});

test('any value in any place gives a site or a list of mistakes, never a crash', () => {
  const values = [...GOOD.matchAll(/(?<=: )[^{,\n}]+/g)];
  const change = fc.tuple(fc.constantFrom(...values), fc.oneof(fc.string(), fc.json({ maxDepth: 1 }), fc.double()));
  const property = fc.property(change, ([{ 0: old, index }, value]) => {
    const text = GOOD.slice(0, index) + value + GOOD.slice(index + old.length);
    for (const line of mistakesOf([GOOD, text.replaceAll('$', '$$$$')])) expect(line).toMatch(/^ {2}line \d+: /);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
