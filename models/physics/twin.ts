import { evenlySpaced } from '../numeric.ts';
import { type Conditions, type IvPoint, type KeyPoints, STC, type StringDesign } from '../plant.ts';
import { fitModule, type ModuleModel, moduleDiodeAt } from './module.ts';
import { currentAt, type Diode, keyPointsOf, scaleDiode } from './single-diode.ts';

/** What a healthy string gives under one set of conditions. */
export interface Expectation extends KeyPoints {
  conditions: Conditions;
  diode: Diode;
}

/** The physical model of a healthy string, from its module's datasheet alone. */
export class Twin {
  readonly design: StringDesign;
  /** The string at STC. */
  readonly rated: KeyPoints;
  private readonly module: ModuleModel;

  constructor(design: StringDesign) {
    this.design = design;
    this.module = fitModule(design.module);
    this.rated = this.expect(STC);
  }

  /** The irradiance must be above zero. */
  expect(conditions: Conditions): Expectation {
    const diode = scaleDiode(moduleDiodeAt(this.module, conditions), this.design.series, this.design.parallel);
    // The spread comes last: V8 is many times slower at adding keys to a copy.
    return { conditions, diode, ...keyPointsOf(diode) };
  }
}

/** The expected curve, at evenly spaced voltages from short circuit to open circuit. */
export function expectedCurve({ diode, voc }: Expectation, count: number): IvPoint[] {
  return evenlySpaced(0, voc, count).map((voltage) => ({ voltage, current: Math.max(0, currentAt(diode, voltage)) }));
}
