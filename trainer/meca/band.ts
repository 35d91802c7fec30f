import { NORMAL } from '../../models/classes.ts';
import type { Random } from '../random.ts';
import { evolveFront } from './evolve.ts';
import { distanceFrom, type HealthyRange, healthyRange, showsLoss } from './healthy-range.ts';
import { type Ratios, scaled } from './ratios.ts';
import { shareLabels, UNLABELLED, type Vote, vote } from './sharing.ts';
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
  /** For each class, its labels within reach, its nearest labelled sample, and the squared distance to that. */
  classes: { inReach: number; sample: number; squared: number }[];
}

/**
 * MECA on a sample of one irradiance band, and from it a suggestion for any reading of that band.
 * Coarse clusterings join classes that touch, so MECA alone names healthy readings after a labelled fault beside them.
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
    const surroundings = this.surroundingsOf(ratios);
    const winner = this.winnerOf(surroundings, showsLoss(this.range, ratios));
    const toHealth = distanceFrom(this.range, ratios);
    if (!winner) return toHealth === 0 ? 'looks_healthy' : 'unlike_labels';
    const label = this.labels[winner.classIndex];
    const { inReach, squared } = surroundings.classes[winner.classIndex];
    if (label !== NORMAL && Math.sqrt(squared) >= toHealth) return 'looks_healthy';
    // Laplace's rule of succession: a share of 1 that rests on a single label is no certainty.
    return { label, probability: (winner.probability * (inReach + 1)) / (inReach + 2) };
  }

  private winnerOf({ nearestSample, classes }: Surroundings, hasLoss: boolean): Vote | null {
    const normal = classes[this.labels.indexOf(NORMAL)];
    const isCandidate = classes.map((ofClass) => ofClass.inReach > 0 || (ofClass === normal && !hasLoss));
    const voteOf = (sample: number): Vote | null =>
      vote(this.sharing[sample].map((counts) => counts.map((count, index) => (isCandidate[index] ? count : 0))));
    const winner = voteOf(nearestSample);
    if (winner) return winner;
    // A tight burst of readings can be a cluster of its own in every solution, however near the labels lie. It takes
    // the clusters of the nearest label, unless it stands apart below the healthy ones: that is a fault nobody named.
    const [nearest] = classes.filter((_, index) => isCandidate[index]).sort((a, b) => a.squared - b.squared);
    return !nearest || (nearest === normal && hasLoss) ? null : voteOf(nearest.sample);
  }

  private surroundingsOf(ratios: Ratios): Surroundings {
    const own = Float64Array.from(scaled(ratios));
    const classes = this.labels.map(() => ({ inReach: 0, sample: 0, squared: Number.POSITIVE_INFINITY }));
    let nearestSample = 0;
    let shortest = Number.POSITIVE_INFINITY;
    for (let sample = 0; sample < this.classes.length; sample++) {
      const squared = squaredDistance(own, 0, this.values, sample, own.length);
      if (squared < shortest) [nearestSample, shortest] = [sample, squared];
      if (this.classes[sample] === UNLABELLED) continue;
      const ofClass = classes[this.classes[sample]];
      if (squared <= REACH ** 2) ofClass.inReach++;
      if (squared < ofClass.squared) [ofClass.sample, ofClass.squared] = [sample, squared];
    }
    return { nearestSample, classes };
  }
}
