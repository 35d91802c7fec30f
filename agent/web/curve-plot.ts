import type { Curve } from '../../firmware-bridge/samples.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { expectedCurve, type Twin } from '../../models/physics/twin.ts';
import { conditionsOf } from '../diagnosis/gate.ts';
import type { CurvePlot } from './api.ts';

const EXPECTED_POINTS = 100;

export function curvePlot(curve: Curve, twin: Twin): CurvePlot {
  const [clean, conditions] = [cleanCurve(curve.points), conditionsOf(curve)];
  return {
    time: new Date(curve.time).toISOString(),
    measured: 'problem' in clean ? curve.points.toSorted((a, b) => a.voltage - b.voltage) : clean.points,
    expected: 'verdict' in conditions ? null : expectedCurve(twin.expect(conditions), EXPECTED_POINTS),
  };
}
