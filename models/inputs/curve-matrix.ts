import { evenlySpaced, interpolate } from '../numeric.ts';
import { reachToward } from '../physics/single-diode.ts';
import type { Expectation, Twin } from '../physics/twin.ts';
import { fillFactor, type IvPoint, STC } from '../plant.ts';
import type { CleanCurve } from './clean-curve.ts';

export const MATRIX_ROWS = 40;
export const MATRIX_COLUMNS = ['voltage', 'current', 'shape', 'context'] as const;
/** Each of these fills ten rows of the `context` column. */
export const MATRIX_CONTEXT = ['irradiance', 'moduleTemp', 'expectedFillFactor', 'shareOfOneString'] as const;

/** Twenty points evenly spaced in voltage and twenty in current, in order along the curve. */
function resample({ points, voc, isc }: CleanCurve): IvPoint[] {
  const [voltages, currents] = [points.map((point) => point.voltage), points.map((point) => point.current)];
  const [voltagesBack, currentsBack] = [voltages.toReversed(), currents.toReversed()];
  const half = MATRIX_ROWS / 2;
  const byVoltage = evenlySpaced(0, voc, half).map((voltage, index) => ({
    voltage,
    current: index === half - 1 ? 0 : interpolate(voltages, currents, voltage),
  }));
  // Both ends are among the voltage points already.
  const byCurrent = evenlySpaced(0, isc, half + 2)
    .slice(1, -1)
    .map((current) => ({ voltage: interpolate(currentsBack, voltagesBack, current), current }));
  return [...byVoltage, ...byCurrent].sort((a, b) => a.voltage - b.voltage || b.current - a.current);
}

/**
 * The CNN's input, row by row. `shape` is a point's distance from the origin over the twin's in the same direction,
 * with both curves scaled to their own Voc and Isc: 1 all along a healthy curve, whatever the sensors say.
 */
export function curveMatrix(curve: CleanCurve, twin: Twin, expected: Expectation): Float32Array {
  const { irradiance, moduleTemp } = expected.conditions;
  // The sensor and the sweep may see different skies, so the shape is that of the light which the current shows.
  const lit = twin.expect({ irradiance: (irradiance * curve.isc) / expected.isc, moduleTemp });
  const context = [irradiance / STC.irradiance, moduleTemp / 100, fillFactor(expected), 1 / twin.design.parallel];
  const matrix = new Float32Array(MATRIX_ROWS * MATRIX_COLUMNS.length);
  resample(curve).forEach(({ voltage, current }, row) => {
    const onTwinScale = { voltage: (voltage / curve.voc) * lit.voc, current: (current / curve.isc) * lit.isc };
    const start = row * MATRIX_COLUMNS.length;
    matrix[start] = voltage / expected.voc;
    matrix[start + 1] = current / expected.isc;
    matrix[start + 2] = 1 / reachToward(lit.diode, onTwinScale);
    matrix[start + 3] = context[Math.floor((row * context.length) / MATRIX_ROWS)];
  });
  return matrix;
}
