import { fromBinary, toBinary } from '@bufbuild/protobuf';
import { ModelProtoSchema } from 'onnx-buf';
import { MODEL_INPUT, MODEL_OUTPUT } from '../../models/bundle/manifest.ts';
import { ModelError } from '../../models/model-error.ts';

/** The model `outer`, whose input `port` is now computed by `inner` from the input that both share. */
export function embedModel(outer: Uint8Array, port: string, inner: Uint8Array): Uint8Array {
  const model = fromBinary(ModelProtoSchema, outer);
  const [graph, part] = [model.graph, fromBinary(ModelProtoSchema, inner).graph];
  if (!graph || !part)
    throw new ModelError('bad_bundle', 'The model to start from holds no graph. Train from scratch.');
  const renamed = (name: string): string =>
    name === MODEL_INPUT ? name : name === MODEL_OUTPUT ? port : `${port}/${name}`;
  for (const node of part.node) [node.input, node.output] = [node.input.map(renamed), node.output.map(renamed)];
  for (const tensor of part.initializer) tensor.name = renamed(tensor.name);
  graph.node.unshift(...part.node);
  graph.initializer.unshift(...part.initializer);
  graph.input = graph.input.filter(({ name }) => name !== port);
  return toBinary(ModelProtoSchema, model);
}
