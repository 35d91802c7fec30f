import { FEATURE_NAMES } from '../../models/inputs/features.ts';

const [VOC, ISC, VMP, IMP, IRRADIANCE] = (['voc', 'isc', 'vmp', 'imp', 'irradiance'] as const).map((name) =>
  FEATURE_NAMES.indexOf(name),
);

/** Datasheet and sensor errors cost a healthy string up to this much of the twin's voltage or current. */
const ORDINARY_LOSS = 0.07;

/** Whether a sample gives the voltage and the current that its twin expects. */
export function meetsTwin(features: Float32Array): boolean {
  return Math.min(features[VMP], features[IMP]) >= 1 - ORDINARY_LOSS;
}

/** How far a label speaks for other samples: in shares of the twin's values, and in suns. */
const REACH = [
  [VOC, 0.05],
  [VMP, 0.05],
  [ISC, 0.1],
  [IMP, 0.1],
  [IRRADIANCE, 0.25],
];

/** Whether two samples show much the same state of a string, in much the same light. */
export function areAlike(a: Float32Array, b: Float32Array): boolean {
  return REACH.every((reach) => Math.abs(a[reach[0]] - b[reach[0]]) <= reach[1]);
}
