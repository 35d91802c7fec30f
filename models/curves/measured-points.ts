import type { CleanCurve } from '../inputs/clean-curve.ts';
import type { IvPoint } from '../plant.ts';

/** Along a curve whose Voc and Isc are both 1, which leaves at most 80 points. */
const LEAST_SPACING = 0.025;

/** The points that the tracer gave, without the two on the axes. Crowded ones are averaged, which lessens their noise. */
export function measuredPoints({ points, voc, isc }: CleanCurve): IvPoint[] {
  const position = ({ voltage, current }: IvPoint): number => voltage / voc - current / isc;
  const averaged: IvPoint[] = [];
  for (let first = 1, next = 1; first < points.length - 1; first = next) {
    const total = { voltage: 0, current: 0 };
    for (; next < points.length - 1 && !(position(points[next]) - position(points[first]) >= LEAST_SPACING); next++) {
      total.voltage += points[next].voltage;
      total.current += points[next].current;
    }
    averaged.push({ voltage: total.voltage / (next - first), current: total.current / (next - first) });
  }
  return averaged;
}
