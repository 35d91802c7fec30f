import type { Curve, Reading } from '../../firmware-bridge/samples.ts';
import type { ModelName } from '../../models/bundle/manifest.ts';
import { cleanCurve } from '../../models/inputs/clean-curve.ts';
import { curveMatrix } from '../../models/inputs/curve-matrix.ts';
import { curveFeatures, readingFeatures } from '../../models/inputs/features.ts';
import { sdgmBareInput, sdgmInput } from '../../models/inputs/sdgm-inputs.ts';
import type { Expectation, Twin } from '../../models/physics/twin.ts';
import { conditionsOf, gateBadSweep, gateCurve, gateInverter, gateLight, gateReading } from './gate.ts';
import type { Observation } from './observation.ts';
import { curveReason, readingReason } from './reasons.ts';
import { type Conclusion, notJudged, type Verdict } from './verdict.ts';

/** All that is known of a sample before the models run. */
export interface Assessment {
  measured: Verdict['measured'];
  expected: Expectation | null;
  /** Empty where the sample does not allow them. */
  inputs: Partial<Record<ModelName, Float32Array>>;
  /** What the rules have decided, or else the way to explain the class that the models choose. */
  outcome: Conclusion | ((verdict: string) => string);
}

function assessReading(sample: Reading, { inverterState, whyMissing }: Observation, twin: Twin): Assessment {
  const { voltage, current } = sample;
  const point = voltage === null || current === null ? null : { voltage, current };
  const measured = { vmp: voltage, imp: current, pmp: point && point.voltage * point.current };
  const absence = (): Conclusion =>
    gateInverter(inverterState) ??
    notJudged('no_data', whyMissing ?? `the reading has no ${voltage === null ? 'voltage' : 'current'}`);
  const conditions = conditionsOf(sample);
  if ('verdict' in conditions) {
    const outcome =
      conditions.cause === 'night' ? conditions : point ? (gateInverter(inverterState) ?? conditions) : absence();
    const inputs = point && conditions.cause !== 'night' ? { sdgmBare: sdgmBareInput(point, twin) } : {};
    return { measured, expected: null, inputs, outcome };
  }
  const expected = twin.expect(conditions);
  if (!point) return { measured, expected, inputs: {}, outcome: absence() };
  const ruling = gateLight(conditions) ?? gateInverter(inverterState) ?? gateReading(point, expected);
  return {
    measured,
    expected,
    inputs: {
      mlrfReading: readingFeatures(point, twin, expected),
      sdgm: sdgmInput(point, expected, sample),
      sdgmBare: sdgmBareInput(point, twin),
    },
    outcome: ruling ?? ((verdict) => readingReason(verdict, point, expected, twin.design)),
  };
}

const NO_KEY_POINTS = { voc: null, isc: null, vmp: null, imp: null, pmp: null };

function assessCurve(sample: Curve, { irradianceChange }: Observation, twin: Twin): Assessment {
  const curve = cleanCurve(sample.points);
  const { voc, isc, vmp, imp, pmp } = 'problem' in curve ? NO_KEY_POINTS : curve;
  const measured = { voc, isc, vmp, imp, pmp };
  const conditions = conditionsOf(sample);
  if ('verdict' in conditions) return { measured, expected: null, inputs: {}, outcome: conditions };
  const expected = twin.expect(conditions);
  if ('problem' in curve) {
    return {
      measured,
      expected,
      inputs: {},
      outcome: gateLight(conditions) ?? gateBadSweep(sample.points, curve, expected),
    };
  }
  const ruling = gateLight(conditions) ?? gateCurve(curve, expected, irradianceChange);
  return {
    measured,
    expected,
    inputs: { cnn: curveMatrix(curve, twin, expected), mlrfCurve: curveFeatures(curve, twin, expected) },
    outcome: ruling ?? ((verdict) => curveReason(verdict, curve, expected, twin.design)),
  };
}

export function assess(observation: Observation, twin: Twin): Assessment {
  const { sample } = observation;
  return sample.kind === 'curve' ? assessCurve(sample, observation, twin) : assessReading(sample, observation, twin);
}
