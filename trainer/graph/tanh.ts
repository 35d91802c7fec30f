import { multiply, operation, subtract } from './operations.ts';
import { scalar, type Tensor } from './tensor.ts';

export function tanh(a: Tensor): Tensor {
  return operation('Tanh', [a], a.shape, (gradient, result) => [
    multiply(gradient, subtract(scalar(1), multiply(result, result))),
  ]);
}
