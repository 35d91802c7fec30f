import type { Probabilities } from '../../models/bundle/classifier.ts';
import { ANY_FAULT, UNKNOWN } from '../../models/classes.ts';
import { belongsTo } from '../scores.ts';
import { offsetOf } from './export-mlrf.ts';
import { fitWeights } from './fisher-scoring.ts';
import { fitMlrf, type Head, type MlrfSettings } from './mlrf.ts';
import { groupBy, observe, thin } from './observations.ts';
import type { Scaling } from './terms.ts';

/** A sample with the answer that the finished heads are to give. */
export interface Lesson {
  features: Float32Array;
  weight: number;
  /** A class, or a chance for each head (0 if left out). `unknown` is a fault, and says nothing of its kind. */
  answer: string | Probabilities;
  /** What the base gives, where the heads are to correct one. */
  base?: Probabilities;
}

/** Thousands of answers support more terms than a few labels do. */
const SETTINGS: MlrfSettings = { enhancedShare: 1, degree: 2, penalty: 0.05 };
const MOST_OF_A_KIND = 1500;

/** A bounded number of lessons, of which a rare class keeps all of its own. */
export function thinLessons(lessons: Lesson[]): Lesson[] {
  const kinds = groupBy(lessons, ({ answer }) => (typeof answer === 'string' ? answer : null));
  return [...kinds.values()].flatMap((kind) => thin(kind, MOST_OF_A_KIND));
}

export function teachHead(name: string, lessons: Lesson[], scaling: Scaling): Promise<Head> {
  const telling = name === ANY_FAULT ? lessons : lessons.filter(({ answer }) => answer !== UNKNOWN);
  const observations = telling.map(({ features, weight, answer, base }) => {
    const target = typeof answer === 'string' ? Number(belongsTo(name, answer)) : (answer[name] ?? 0);
    return observe(features, target, true, weight, base && Object.hasOwn(base, name) ? offsetOf(base[name]) : 0);
  });
  return fitMlrf(observations, scaling, SETTINGS, fitWeights);
}
