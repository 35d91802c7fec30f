import type { CleanCurve } from '../inputs/clean-curve.ts';
import type { IvPoint } from '../plant.ts';
import { fitLine, type Line } from './fit-line.ts';
import type { Step } from './steps.ts';

const FEWEST_POINTS = 3;
/** The flat part, as a share of the voltage of the first knee. The diodes pass almost no current there. */
const FLAT_REACH = 0.6;
/** The steep part, as a share of the current of the last plateau: the least that holds enough points. */
const STEEP_REACHES = [0.25, 0.5];

/** Current against voltage near short circuit. Null with too few points there. */
export function flatEnd(measured: IvPoint[], { vmp }: CleanCurve, steps: Step[]): Line | null {
  // On a stepped curve, the first knee is the peak of the power before the first step.
  const firstLeg = measured.filter(({ voltage }) => voltage <= (steps[0]?.voltage ?? vmp));
  const powers = firstLeg.map(({ voltage, current }) => voltage * current);
  const knee = firstLeg[powers.indexOf(Math.max(...powers))];
  const flat = firstLeg.filter(({ voltage }) => voltage <= FLAT_REACH * (knee?.voltage ?? 0));
  if (flat.length < FEWEST_POINTS) return null;
  return fitLine(
    flat.map(({ voltage }) => voltage),
    flat.map(({ current }) => current),
  );
}

/** Voltage against current near open circuit. Null with too few points there. */
export function steepEnd(measured: IvPoint[], { isc }: CleanCurve, steps: Step[]): Line | null {
  const plateau = steps.at(-1)?.current ?? isc;
  for (const reach of STEEP_REACHES) {
    const steep = measured.filter(({ current }) => current <= reach * plateau);
    if (steep.length < FEWEST_POINTS) continue;
    return fitLine(
      steep.map(({ current }) => current),
      steep.map(({ voltage }) => voltage),
    );
  }
  return null;
}
