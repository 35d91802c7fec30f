import type { CurvePlot } from '../../api/schemas/box.ts';
import { conditionsOf } from '../../diagnosis/gate/gate.ts';
import { rounded } from '../../diagnosis/units.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { expectedCurve, type Twin } from '../../models/physics/twin.ts';
import type { StoredCurve } from '../store/store.ts';

const EXPECTED_POINTS = 100;
const MOST_POINTS = 300;

export function curvePlot(curve: StoredCurve, twin: Twin): CurvePlot {
  const [clean, conditions] = [cleanCurve(curve.points), conditionsOf(curve)];
  const points = 'problem' in clean ? curve.points.toSorted((a, b) => a.voltage - b.voltage) : clean.points;
  const stride = Math.ceil(points.length / MOST_POINTS);
  return {
    sequence: curve.sequence,
    verdict: curve.verdict,
    measured: points.filter((_, at) => at % stride === 0 || at === points.length - 1).map((point) => rounded(point, 5)),
    expected:
      'verdict' in conditions
        ? null
        : expectedCurve(twin.expect(conditions), EXPECTED_POINTS).map((point) => rounded(point, 5)),
  };
}
