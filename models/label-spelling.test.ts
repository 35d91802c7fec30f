import { expect, test } from 'vitest';
import { checkSpelling } from './label-spelling.ts';

const check = (...labels) => checkSpelling(new Map(labels.map((label, rank) => [label, 100 - rank])));

test.for([
  ['short_circut', 'short_circuit'],
  ['Short Circuit', 'short_circuit'],
  ['open-circuit', 'open_circuit'],
  ['NORMAL', 'normal'],
  ['nromal', 'normal'],
  ['shadding', 'shading'],
  ['degredation', 'degradation'],
  ['shade', 'shading'],
  ['OK', 'normal'],
  ['hot_spto', 'hot_spot'],
])('%s is taken for %s', ([label, meant]) => {
  expect(() => check('hot_spot', label)).toThrow(`"${label}", on 99 samples, looks misspelt. Write "${meant}"`);
});

test('new classes with distinct names pass, in any script', () => {
  const labels = [
    'soiling',
    'snow',
    'pid',
    'lid',
    'fuse_a',
    'fuse_b',
    'crack1',
    'crack2',
    'shunt',
    '热斑',
    '隐裂',
    '?',
  ];
  expect(() => check(...labels, 'constructor')).not.toThrow();
});

test('words that name no condition are refused, and all mistakes come at once', () => {
  expect(() => check('unknown', 'any_fault', 'norml')).toThrow(/"unknown".*\n.*"any_fault".*\n.*"norml"/);
});
