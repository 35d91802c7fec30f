// The product's two models, and their files.
import { fromBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema } from 'onnx-buf';
import { ELBO_OUTPUT, MODEL_INPUT, MODEL_OUTPUT } from '../../models/bundle/manifest.ts';
import { POINT_COLUMNS, WEATHER_COLUMNS } from '../../models/inputs/sdgm-inputs.ts';
import { ModelError } from '../../models/model-error.ts';
import { quantile } from '../../models/numeric.ts';
import { toOnnx } from '../graph/onnx.ts';
import { parameterCount, variableParameters } from '../graph/parameters.ts';
import { ANY_SIZE, constant, input } from '../graph/tensor.ts';
import type { ExportedModel } from '../method.ts';
import { Bounds } from './bounds.ts';
import { infer } from './infer.ts';
import { type Architecture, type Sdgm, sdgmLayout } from './networks.ts';

export type SdgmName = 'sdgm' | 'sdgmBare';

export const COLUMNS = { sdgm: [...POINT_COLUMNS, ...WEATHER_COLUMNS], sdgmBare: [...POINT_COLUMNS] };

/** Each column's centre and spread. They are fixed, so that weights carry over to any site and season. */
const SCALING: Record<(typeof COLUMNS.sdgm)[number], [number, number]> = {
  voltage: [0.9, 0.15],
  current: [0.7, 0.3],
  irradiance: [0.6, 0.4],
  moduleTemp: [0.3, 0.4],
  ambientTemp: [0, 1],
  hasAmbientTemp: [0, 2],
  windSpeed: [0, 2],
  hasWindSpeed: [0, 2],
};

/**
 * The weather is context, where the paper explains it too. So a gale or a frost is not unfamiliar in itself, and one
 * threshold serves whichever sensors a site has.
 */
export function productArchitecture(name: SdgmName, classCount: number): Architecture {
  const [centres, spreads] = [0, 1].map((part) => COLUMNS[name].map((column) => SCALING[column][part]));
  return { centres, spreads, explained: POINT_COLUMNS.length, classCount, z1: 2, z2: 2 };
}

/** The weights stay one vector in the file, for `importSdgm` to find. */
export function exportSdgm({ architecture, weights }: Sdgm): Uint8Array {
  const bounds = new Bounds(architecture, variableParameters(sdgmLayout(architecture), constant(weights)));
  const { probabilities, elbo } = bounds.infer(input(MODEL_INPUT, [ANY_SIZE, architecture.centres.length]));
  return toOnnx({ [MODEL_OUTPUT]: probabilities, [ELBO_OUTPUT]: elbo });
}

export function importSdgm(name: SdgmName, { onnx, classes }: ExportedModel): Sdgm {
  const architecture = productArchitecture(name, classes.length);
  const length = String(parameterCount(sdgmLayout(architecture)));
  const vector = fromBinary(ModelProtoSchema, onnx).graph?.initializer.find(({ dims }) => String(dims) === length);
  if (vector) return { architecture, weights: new Float32Array(Uint8Array.from(vector.rawData).buffer) };
  throw new ModelError(
    'bad_bundle',
    `The ${name} to start from has other layers than this release trains. Start from the shipped bundle, or use --from-scratch.`,
  );
}

/** The share of familiar samples that fall below the threshold all the same. */
export const UNFAMILIAR_SHARE = 0.002;

export async function elboThresholdOf(model: Sdgm, heldOut: Float32Array[]): Promise<number> {
  const elbos = (await infer(model, heldOut)).map(({ elbo }) => elbo);
  return Math.floor(100 * quantile(elbos, UNFAMILIAR_SHARE)) / 100;
}
