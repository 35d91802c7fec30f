import type { Expectation } from '../../models/physics/twin.ts';
import type { IvPoint, OperatingPoint } from '../../models/plant.ts';

/** A reading's voltage and current over its twin's: near 1 and 1 on any healthy string. */
export type Ratios = Pick<OperatingPoint, 'vmp' | 'imp'>;
export const AXES = ['vmp', 'imp'] as const;

export function ratiosOf({ voltage, current }: IvPoint, expected: Expectation): Ratios {
  return { vmp: voltage / expected.vmp, imp: current / expected.imp };
}

/** How far a healthy string's ratios stray. Current strays more, because the sensor sees another sky. */
export const SCATTER: Ratios = { vmp: 0.02, imp: 0.05 };

/** In units of the scatter. A band's own spread would give distances another meaning for each mix of faults. */
export function scaled(ratios: Ratios): number[] {
  return AXES.map((axis) => ratios[axis] / SCATTER[axis]);
}
