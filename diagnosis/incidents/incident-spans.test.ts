import { expect, test } from 'vitest';
import { abnormalSpans } from './incident-spans.ts';

const VERDICTS = { n: 'normal', s: 'shading', d: 'degradation', '-': 'not_judged' };

function spansOf(verdict, letters) {
  const samples = [...letters].map((letter, time) => ({
    string: 's1',
    kind: 'reading',
    time,
    verdict: VERDICTS[letter],
  }));
  return abnormalSpans({ verdict }, () => samples).map(({ from, to }) => letters.slice(from, to + 1));
}

test('a fault that single samples show is labelled under any name that they gave it, but not at night', () => {
  expect(spansOf('degradation', '--sddds--dd-n')).toEqual(['sddds', 'dd']);
});

test("a loss that only days show does not lend its label to the morning's shadow", () => {
  expect([
    spansOf('degradation', '-ssnnndnnn-'),
    spansOf('soiling', '-ssnnnnn-'),
    spansOf('shading', '-ssnnnnn-'),
  ]).toEqual([['d'], [], ['ss']]);
});
