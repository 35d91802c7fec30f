import { expect, test } from 'vitest';
import { chooseClass } from './choose-class.ts';

const heads = (anyFault, shading, degradation) => ({ any_fault: anyFault, shading, degradation });
const classes = (normal, shading, degradation) => ({ normal, shading, degradation });

test.for([
  [{ mlrf: heads(0.2, 0.1, 0.1), sdgm: classes(0.6, 0.4, 0) }, 'normal', 0.7],
  [{ mlrf: heads(1, 0.1, 0.9), sdgm: classes(0, 0.3, 0.7) }, 'degradation', 0.8],
  [{ mlrf: heads(1, 0.4, 0.6), sdgm: classes(0, 0.4, 0.6) }, 'shading', 0.4],
  [{ mlrf: heads(1, 0.01, 0.01), sdgm: classes(0.2, 0.4, 0.4) }, 'unknown', 0.5],
  [{ mlrf: heads(1, 1, 0), cnn: classes(1, 0, 0) }, 'normal', 0.8],
  [{ mlrf: { ...heads(1, 0.1, 0), bird_nest: 0.9 }, cnn: classes(0, 1, 0) }, 'bird_nest', 0.9],
  [{ mlrf: heads(0, 0, 0), sdgm: { ...classes(0.1, 0, 0), constructor: 0.9 } }, 'constructor', 0.9],
])('%j is %s', ([models, verdict, confidence]) => {
  expect(chooseClass(models)).toEqual({ verdict, confidence: expect.closeTo(confidence) });
});
