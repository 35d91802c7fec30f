import { fromBinary } from '@bufbuild/protobuf';
import { TensorProto_DataType as DataType, ModelProtoSchema, type TensorProto } from 'onnx-buf';
import { ModelError } from '../../models/model-error.ts';
import { mean } from '../../models/numeric.ts';
import { parameterCount } from '../graph/parameters.ts';
import { cnnLayout, TWIN_SCALING } from './network.ts';

/** In order of use, as `toOnnx` writes them. None if the bytes are no ONNX model. */
function realConstants(onnx: Uint8Array): TensorProto[] {
  try {
    const constants = fromBinary(ModelProtoSchema, onnx).graph?.initializer ?? [];
    return constants.filter(({ dataType }) => dataType === DataType.FLOAT);
  } catch {
    return [];
  }
}

/** The reverse of `exportCnn`. */
export function readWeights(onnx: Uint8Array, classCount: number): Float32Array {
  const constants = realConstants(onnx);
  const scaling = Float32Array.of(...TWIN_SCALING.centres, ...TWIN_SCALING.gains);
  const shapes = [[TWIN_SCALING.centres.length], [TWIN_SCALING.gains.length], ...Object.values(cnnLayout(classCount))];
  if (constants.map(({ dims }) => dims).join(';') === shapes.join(';')) {
    const values = new Float32Array(Uint8Array.from(Buffer.concat(constants.map(({ rawData }) => rawData))).buffer);
    if (scaling.every((value, index) => value === values[index])) return values.slice(scaling.length);
  }
  throw new ModelError(
    'bad_bundle',
    'The CNN to start from has other layers than this release trains. Start from the shipped bundle, or use --from-scratch.',
  );
}

/** Widens the output layer. A new class starts with the mean of the old logits, so it is never the likeliest. */
export function withMoreClasses(weights: Float32Array, classCount: number, newClassCount: number): Float32Array {
  const wider = new Float32Array(parameterCount(cnnLayout(newClassCount)));
  // The output layer comes last: a row for each hidden unit, and then the biases.
  const rows = cnnLayout(classCount)['output.weights'][0] + 1;
  const start = weights.length - rows * classCount;
  wider.set(weights.subarray(0, start));
  for (let row = 0; row < rows; row++) {
    const old = weights.subarray(start + row * classCount, start + (row + 1) * classCount);
    const widened = wider.subarray(start + row * newClassCount, start + (row + 1) * newClassCount);
    widened.fill(mean(old)).set(old);
  }
  return wider;
}
