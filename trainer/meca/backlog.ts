import { checkSpelling } from '../../models/label-spelling.ts';
import { ModelError } from '../../models/model-error.ts';
import type { Expectation } from '../../models/physics/twin.ts';
import type { IvPoint } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { Band, type Refusal, type Suggestion } from './band.ts';
import { type Ratios, ratiosOf } from './ratios.ts';
import { Reservoir } from './reservoir.ts';

export interface TwinnedReading {
  point: IvPoint;
  expected: Expectation;
}

export interface Suggester {
  suggest(reading: TwinnedReading): Suggestion | Refusal;
  /** What to be wary of, a sentence or two each. */
  notes: string[];
}

/** In W/m². The twin takes out most of what irradiance does, so bands can be wide, and few labels fill one. */
const BAND_EDGES = [400, 600, 800];
/** A label also serves a band whose edge is this near, in W/m². */
const LABEL_OVERLAP = 50;
/** The most that is clustered of one band. The paper has 1,200 unlabelled rows and 300 labelled. */
const SAMPLE_SIZES = { unlabelled: 1200, ofClass: 300, labelled: 900 };
const MOST_CLASSES = 50;
/** A few labels at the edges of a fault look healthy in any log. */
const DOUBTFUL_SHARE = 0.2;

const bandIndexOf = (irradiance: number): number => BAND_EDGES.filter((edge) => irradiance >= edge).length;

/** Keeps a sample of each band's readings, so that memory does not grow with their number. */
export class Backlog {
  /** The readings with each label. */
  readonly labelCounts = new Map<string, number>();
  private readonly random: Random;
  private readonly samples: { labelled: Map<string, Reservoir<Ratios>>; unlabelled: Reservoir<Ratios> }[];
  /** The quantities that have had one value so far. Null before the first reading. */
  private constants: Map<string, number> | null = null;

  constructor(random: Random) {
    this.random = random;
    this.samples = Array.from({ length: BAND_EDGES.length + 1 }, () => ({
      labelled: new Map(),
      unlabelled: new Reservoir(SAMPLE_SIZES.unlabelled, random),
    }));
  }

  add({ point, expected }: TwinnedReading, label: string | null): void {
    const { irradiance, moduleTemp } = expected.conditions;
    const quantities = Object.entries({ ...point, irradiance, 'module temperature': moduleTemp });
    this.constants ??= new Map(quantities);
    for (const [name, value] of quantities) if (this.constants.get(name) !== value) this.constants.delete(name);

    const ratios = ratiosOf(point, expected);
    if (label === null) this.samples[bandIndexOf(irradiance)].unlabelled.add(ratios);
    else this.addLabelled(ratios, irradiance, label);
  }

  /** Runs MECA on each band that has both labelled and unlabelled readings. */
  learn(onProgress: (done: number) => void): Suggester {
    checkSpelling(this.labelCounts);
    const notes = [...this.constantNotes(), ...this.lonelyLabelNotes()];
    const bands = this.samples.map(({ labelled, unlabelled }, index) => {
      if (labelled.size === 0 || unlabelled.items.length === 0) return null;
      const quota = Math.floor(SAMPLE_SIZES.labelled / labelled.size);
      const kept = new Map([...labelled].map(([label, { items }]) => [label, items.slice(0, quota)]));
      const band = new Band(kept, unlabelled.items, this.random);
      onProgress((index + 1) / this.samples.length);
      return band;
    });
    for (const label of this.labelCounts.keys()) {
      if (!bands.some((band) => (band?.healthyLooking.get(label) ?? 0) > DOUBTFUL_SHARE)) continue;
      notes.push(
        `Many readings labelled "${label}" look like healthy ones, and those are not spread. ` +
          'Check that the label is only on the faulty string, and only while the fault lasted.',
      );
    }
    const suggest = ({ point, expected }: TwinnedReading): Suggestion | Refusal =>
      bands[bandIndexOf(expected.conditions.irradiance)]?.suggest(ratiosOf(point, expected)) ?? 'band_unlabelled';
    return { suggest, notes };
  }

  private addLabelled(ratios: Ratios, irradiance: number, label: string): void {
    this.labelCounts.set(label, (this.labelCounts.get(label) ?? 0) + 1);
    if (this.labelCounts.size > MOST_CLASSES) {
      const problem = `There are more than ${MOST_CLASSES} different labels, such as "${label}".`;
      throw new ModelError(
        'bad_training_data',
        `${problem} Give each condition one name, and keep notes in another column.`,
      );
    }
    for (const index of new Set([irradiance - LABEL_OVERLAP, irradiance + LABEL_OVERLAP].map(bandIndexOf))) {
      const { labelled } = this.samples[index];
      const ofClass = labelled.get(label) ?? new Reservoir(SAMPLE_SIZES.ofClass, this.random);
      labelled.set(label, ofClass);
      ofClass.add(ratios);
    }
  }

  private constantNotes(): string[] {
    const constants = this.constants ?? new Map<string, number>();
    const cure = 'Check for a stuck sensor or a wrong column.';
    if (constants.has('voltage') && constants.has('current')) {
      const problem = 'The voltage and current are constant, so nothing tells one reading from another.';
      throw new ModelError('bad_training_data', `${problem} ${cure}`);
    }
    return [...constants].map(([name, value]) => `The ${name} is constant, at ${value} in every reading. ${cure}`);
  }

  private lonelyLabelNotes(): string[] {
    return [...this.labelCounts]
      .filter(([, count]) => count === 1)
      .map(([label]) => `The class "${label}" has only one label, so its suggestions are weak. Label a few more.`);
  }
}
