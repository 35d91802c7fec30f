import { NORMAL } from '../../models/classes.ts';
import type { Random } from '../random.ts';
import { evolveFront } from './evolve.ts';
import { distanceFrom, type HealthyRange, healthyRange, showsLoss } from './healthy-range.ts';
import { type Ratios, scaled } from './ratios.ts';
import { shareLabels, UNLABELLED, vote } from './sharing.ts';
import { squaredDistance } from './space.ts';

export interface Suggestion {
  label: string;
  probability: number;
}

/** Why there is no ground for a suggestion. */
export type Refusal = 'band_unlabelled' | 'looks_healthy' | 'unlike_labels';

/** How far a label speaks for other readings, in units of the scatter: 5 % in voltage, or 12.5 % in current. */
const REACH = 2.5;

interface Surroundings {
  /** The clustered sample whose clusters a reading takes. */
  nearestSample: number;
  /** For each class, the labels within reach, and the distance to the nearest of them. */
  classes: { inReach: number; distance: number }[];
}

/**
 * MECA on a sample of one irradiance band, and from it a suggestion for any reading of that band.
 * A coarse clustering joins everything, so MECA alone would name every reading after whatever happens to be labelled.
 * Here a class counts only within reach of its labels, and a fault only where its label is nearer than health is.
 */
export class Band {
  /** For each fault, the share of its labels that lie among the healthy readings. */
  readonly healthyLooking = new Map<string, number>();
  private readonly labels: string[];
  private readonly range: HealthyRange;
  private readonly values: Float64Array;
  private readonly classes: number[];
  private readonly sharing: number[][][];

  /** Takes at least one labelled and one unlabelled reading. */
  constructor(labelled: Map<string, Ratios[]>, unlabelled: Ratios[], random: Random) {
    this.labels = [...labelled.keys()];
    this.range = healthyRange(labelled.get(NORMAL) ?? [], unlabelled);
    const byClass = [...labelled.values()];
    const rows = [...byClass.flat(), ...unlabelled].map(scaled);
    this.values = Float64Array.from(rows.flat());
    this.classes = [...byClass.flatMap((all, index) => all.map(() => index)), ...unlabelled.map(() => UNLABELLED)];
    this.sharing = shareLabels(evolveFront(rows, random), this.classes, this.labels.length);
    for (const [label, all] of labelled) {
      if (label === NORMAL) continue;
      const healthy = all.filter((ratios) => distanceFrom(this.range, ratios) === 0);
      this.healthyLooking.set(label, healthy.length / all.length);
    }
  }

  suggest(ratios: Ratios): Suggestion | Refusal {
    const { nearestSample, classes } = this.surroundingsOf(ratios);
    const isCandidate = (index: number): boolean =>
      classes[index].inReach > 0 || (this.labels[index] === NORMAL && !showsLoss(this.range, ratios));
    const winner = vote(
      this.sharing[nearestSample].map((counts) => counts.map((count, index) => (isCandidate(index) ? count : 0))),
    );
    const toHealth = distanceFrom(this.range, ratios);
    if (!winner) return toHealth === 0 ? 'looks_healthy' : 'unlike_labels';
    const label = this.labels[winner.classIndex];
    const { inReach, distance } = classes[winner.classIndex];
    if (label !== NORMAL && distance >= toHealth) return 'looks_healthy';
    // Laplace's rule of succession: a share of 1 that rests on a single label is no certainty.
    return { label, probability: (winner.probability * (inReach + 1)) / (inReach + 2) };
  }

  private surroundingsOf(ratios: Ratios): Surroundings {
    const own = Float64Array.from(scaled(ratios));
    const classes = this.labels.map(() => ({ inReach: 0, distance: Number.POSITIVE_INFINITY }));
    let nearestSample = 0;
    let shortest = Number.POSITIVE_INFINITY;
    for (let sample = 0; sample < this.classes.length; sample++) {
      const squared = squaredDistance(own, 0, this.values, sample, own.length);
      if (squared < shortest) [nearestSample, shortest] = [sample, squared];
      if (this.classes[sample] === UNLABELLED || squared > REACH ** 2) continue;
      const ofClass = classes[this.classes[sample]];
      ofClass.inReach++;
      ofClass.distance = Math.min(ofClass.distance, Math.sqrt(squared));
    }
    return { nearestSample, classes };
  }
}
