import { MessageChannel } from 'node:worker_threads';
import { ModelError } from '../../models/model-error.ts';
import { type CompiledGraph, compile } from './compile.ts';
import { gradients } from './gradients.ts';
import { add, concat, divide, multiply, reshape, sqrt, subtract, times } from './operations.ts';
import { type Layout, type Parameters, variableParameters } from './parameters.ts';
import { ANY_SIZE, input, scalar, type Tensor } from './tensor.ts';

export interface AdamSettings {
  beta1: number;
  beta2: number;
}

const DEFAULTS: AdamSettings = { beta1: 0.9, beta2: 0.999 };
const EPSILON = 1e-8;
/** Keeps the moments of unused weights from decaying into denormal numbers, on which processors are very slow. */
const TINY = 1e-15;

type StepGraph = CompiledGraph<'loss' | 'nextWeights' | 'nextMomentum' | 'nextSquares', Float32Array>;

/** Adam (Kingma and Ba, ICLR 2015), with the forward pass, backward pass and update as one ONNX graph. */
export class Adam {
  private current: Float32Array;
  private momentum: Float32Array;
  private squares: Float32Array;
  private steps = 0;
  /** Memory that is sent to a closed port is freed at once. Left to the garbage collector, it costs a fifth of a step. */
  private readonly drain = new MessageChannel().port1;
  private readonly graph: StepGraph;
  private readonly settings: AdamSettings;

  private constructor(graph: StepGraph, weights: Float32Array, settings: AdamSettings) {
    this.graph = graph;
    this.settings = settings;
    this.current = weights.slice();
    this.momentum = new Float32Array(weights.length);
    this.squares = new Float32Array(weights.length);
    this.drain.close();
  }

  /** A copy, which later steps leave alone. */
  get weights(): Float32Array {
    return this.current.slice();
  }

  /** `lossOf` declares its own inputs, which each `step` then feeds by name. */
  static async create(
    layout: Layout,
    weights: Float32Array,
    lossOf: (parameters: Parameters) => Tensor,
    settings: AdamSettings = DEFAULTS,
  ): Promise<Adam> {
    const state = (name: string): Tensor => input(name, [weights.length]);
    const blend = (name: string, beta: number, fresh: Tensor): Tensor =>
      add(times(state(name), beta), times(fresh, 1 - beta));
    const flat = state('weights');
    const parameters = variableParameters(layout, flat);
    const loss = lossOf(parameters);
    const parts = gradients(loss, Object.values(parameters)).map((part) => reshape(part, [ANY_SIZE]));
    const gradient = add(concat(parts, 0), scalar(TINY));
    const nextMomentum = blend('momentum', settings.beta1, gradient);
    const nextSquares = blend('squares', settings.beta2, multiply(gradient, gradient));
    const direction = divide(nextMomentum, add(sqrt(nextSquares), scalar(EPSILON)));
    const nextWeights = subtract(flat, multiply(direction, input('stepSize', [1])));
    return new Adam(await compile({ loss, nextWeights, nextMomentum, nextSquares }), weights, settings);
  }

  /** One update. Gives the batch's loss before it. */
  async step(batch: Record<string, Float32Array>, learningRate: number): Promise<number> {
    this.steps++;
    const { beta1, beta2 } = this.settings;
    const stepSize = Float32Array.of((learningRate * Math.sqrt(1 - beta2 ** this.steps)) / (1 - beta1 ** this.steps));
    const { current: weights, momentum, squares } = this;
    const result = await this.graph.run({ ...batch, weights, momentum, squares, stepSize });
    if (!Number.isFinite(result.loss[0])) {
      const message = `Training diverged at step ${this.steps}. Check the samples for absurd values, or try another seed.`;
      throw new ModelError('bad_training_data', message);
    }
    this.drain.postMessage(null, [weights.buffer, momentum.buffer, squares.buffer] as ArrayBuffer[]);
    this.current = result.nextWeights;
    this.momentum = result.nextMomentum;
    this.squares = result.nextSquares;
    return result.loss[0];
  }

  release(): Promise<void> {
    return this.graph.release();
  }
}
