import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as AttributeType,
  TensorProto_DataType as DataType,
  ModelProtoSchema,
  type NodeProtoSchema,
  type TensorProtoSchema,
  type ValueInfoProtoSchema,
} from 'onnx-buf';
import { ANY_SIZE, type Attributes, type Constant, inOrder, type Shape, type Tensor } from './tensor.ts';

export interface Precision {
  /** Of inputs and outputs. */
  edges: 'float32' | 'float64';
  /** Of everything between them. */
  arithmetic: 'float32' | 'float64';
}

export const SINGLE: Precision = { edges: 'float32', arithmetic: 'float32' };
const DATA_TYPES = { float32: DataType.FLOAT, float64: DataType.DOUBLE };

/** Old enough for the ONNX tools of Debian 12, and new enough for a ScatterND that adds. */
const OPSET = 16n;
const IR_VERSION = 8n;

type Node = MessageInitShape<typeof NodeProtoSchema>;

function node(opType: string, input: string[], output: string, attributes: Attributes = {}): Node {
  const attribute = Object.entries(attributes).map(([name, value]) =>
    typeof value === 'number'
      ? { name, type: AttributeType.INT, i: BigInt(value) }
      : { name, type: AttributeType.STRING, s: new TextEncoder().encode(value) },
  );
  return { opType, input, output: [output], attribute };
}

function valueInfo(name: string, shape: Shape, elemType: DataType): MessageInitShape<typeof ValueInfoProtoSchema> {
  const dim = shape.map((length) => ({
    value:
      length === ANY_SIZE
        ? { case: 'dimParam' as const, value: 'samples' }
        : { case: 'dimValue' as const, value: BigInt(length) },
  }));
  return { name, type: { value: { case: 'tensorType', value: { elemType, shape: { dim } } } } };
}

function initializer(name: string, tensor: Constant, real: DataType): MessageInitShape<typeof TensorProtoSchema> {
  const reals = real === DataType.FLOAT ? Float32Array : Float64Array;
  const values = tensor.isIndex ? BigInt64Array.from(Array.from(tensor.values, BigInt)) : new reals(tensor.values);
  const dataType = tensor.isIndex ? DataType.INT64 : real;
  return { name, dims: tensor.shape.map(BigInt), dataType, rawData: new Uint8Array(values.buffer) };
}

/** The ONNX model that computes the named outputs. The same graph always gives the same bytes. */
export function toOnnx(outputs: Record<string, Tensor>, precision: Precision = SINGLE): Uint8Array {
  const [edges, arithmetic] = [DATA_TYPES[precision.edges], DATA_TYPES[precision.arithmetic]];
  const convert = (from: string, to: string, type: DataType): Node =>
    edges === arithmetic ? node('Identity', [from], to) : node('Cast', [from], to, { to: type });
  const tensors = inOrder(Object.values(outputs));
  const names = new Map(tensors.map((tensor, index) => [tensor, `t${index}`]));
  const nameOf = (tensor: Tensor): string => names.get(tensor) as string;

  const nodes = tensors.flatMap((tensor) => {
    if (tensor.kind === 'constant') return [];
    if (tensor.kind === 'input') return [convert(tensor.name, nameOf(tensor), arithmetic)];
    return [node(tensor.operator, tensor.inputs.map(nameOf), nameOf(tensor), tensor.attributes)];
  });
  const model = create(ModelProtoSchema, {
    irVersion: IR_VERSION,
    producerName: 'stringwatch',
    opsetImport: [{ domain: '', version: OPSET }],
    graph: {
      name: 'stringwatch',
      node: [...nodes, ...Object.entries(outputs).map(([name, tensor]) => convert(nameOf(tensor), name, edges))],
      input: tensors.filter((t) => t.kind === 'input').map(({ name, shape }) => valueInfo(name, shape, edges)),
      output: Object.entries(outputs).map(([name, { shape }]) => valueInfo(name, shape, edges)),
      initializer: tensors.filter((t) => t.kind === 'constant').map((t) => initializer(nameOf(t), t, arithmetic)),
    },
  });
  return toBinary(ModelProtoSchema, model);
}
