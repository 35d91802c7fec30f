import { add } from './operations.ts';
import { constant, inOrder, sizeOf, type Tensor } from './tensor.ts';

/** Reverse-mode differentiation: the gradient of a one-element `loss` for each variable, as more of the same graph. */
export function gradients(loss: Tensor, variables: Tensor[]): Tensor[] {
  if (sizeOf(loss.shape) !== 1) throw new Error(`A loss has one element, not shape [${loss.shape}]`);
  const ordered = inOrder([loss]);
  const dependent = new Set(variables);
  for (const tensor of ordered) {
    if (tensor.kind === 'operation' && tensor.inputs.some((source) => dependent.has(source))) dependent.add(tensor);
  }

  const found = new Map<Tensor, Tensor>([[loss, constant([1], loss.shape)]]);
  for (const tensor of ordered.reverse()) {
    const gradient = found.get(tensor);
    if (!gradient || tensor.kind !== 'operation' || variables.includes(tensor)) continue;
    if (!tensor.backward) throw new Error(`${tensor.operator} has no gradient`);
    for (const [index, part] of tensor.backward(gradient, tensor).entries()) {
      const source = tensor.inputs[index];
      const earlier = found.get(source);
      if (dependent.has(source)) found.set(source, earlier ? add(earlier, part) : part);
    }
  }
  return variables.map(
    (variable) => found.get(variable) ?? constant(new Float32Array(sizeOf(variable.shape)), variable.shape),
  );
}
