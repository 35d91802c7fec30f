import { expect, test } from 'vitest';
import { chooseForReading } from './choose-class.ts';

test.for([
  [{ any_fault: 0.4, degradation: 0.9, shading: 0 }, 'normal', 0.6],
  [{ any_fault: 1, degradation: 0.75, shading: 0.25 }, 'degradation', 0.75],
  [{ any_fault: 1, degradation: 0.6, shading: 0.4 }, 'shading', 0.4],
  [{ any_fault: 1, loose_clamp: 0.6, shading: 0.4 }, 'loose_clamp', 0.6],
  [{ any_fault: 0.8, degradation: 0.5 }, 'degradation', 0.8],
  [{ any_fault: 0.9, degradation: 0.05, shading: 0.02 }, 'unknown', 0.9],
])('the heads %j give %s', ([heads, verdict, confidence]) => {
  expect(chooseForReading(heads)).toEqual({ verdict, confidence: expect.closeTo(confidence) });
});
