import { execFileSync } from 'node:child_process';
import { median } from '../../models/numeric.ts';
import { BATCH_SIZE, MATRIX_SIZE, withLearner } from '../../trainer/cnn/learner.ts';
import { cnnLayout } from '../../trainer/cnn/network.ts';
import { initialWeights } from '../../trainer/graph/parameters.ts';
import { Random } from '../../trainer/random.ts';
import { atMost, type Benchmark, type BenchResult, timed } from './benchmark.ts';

const CLASSES = 4;
const BATCHES = 56;
const TURNS = 3;
const LEAST_RATIO = 2;

const randomExamples = (length: number, random: Random): { matrix: Float32Array; target: number }[] =>
  Array.from({ length }, () => ({
    matrix: Float32Array.from({ length: MATRIX_SIZE }, () => random.normal()),
    target: random.integer(0, CLASSES - 1),
  }));

/** Samples a second by the clock, as the peer counts them: the median of five windows after one to warm up. */
function ourRate(random: Random): Promise<number> {
  const examples = randomExamples(BATCHES * BATCH_SIZE, random);
  return withLearner({ weights: initialWeights(cnnLayout(CLASSES), random), classCount: CLASSES }, async (learner) => {
    const rates: number[] = [];
    while (rates.length < 6) {
      const start = performance.now();
      let samples = 0;
      for (; performance.now() - start < 500; samples += examples.length) {
        await learner.learnEpoch(examples, random, () => 1e-3);
      }
      rates.push((1000 * samples) / (performance.now() - start));
    }
    return median(rates.slice(1));
  });
}

/** The faster of PyTorch's two ways to convolve. */
function peerRate(script: string): number {
  const run = (flags: string[]): number =>
    JSON.parse(execFileSync('/usr/bin/python3', [script, ...flags], { encoding: 'utf8' })).samples_per_second;
  return Math.max(run([]), run(['--no-mkldnn']));
}

async function againstPeer(): Promise<BenchResult[]> {
  const name = `CNN training over PyTorch, one thread, batch ${BATCH_SIZE}`;
  const script = process.env.STRINGWATCH_TORCH_BASELINE;
  const random = new Random(1);
  if (!script) {
    const rate = Math.round(await ourRate(random));
    return [{ name, measured: `${rate} samples a second; set STRINGWATCH_TORCH_BASELINE for the ratio` }];
  }
  const turns: { ours: number; peer: number }[] = [];
  while (turns.length < TURNS) turns.push({ ours: await ourRate(random), peer: peerRate(script) });
  const [ours, peer] = [median(turns.map((turn) => turn.ours)), median(turns.map((turn) => turn.peer))];
  return [
    {
      name,
      measured: `${(ours / peer).toFixed(2)}× (${Math.round(ours)} against ${peer} samples a second)`,
      target: { text: `at least ${LEAST_RATIO}×`, met: ours / peer >= LEAST_RATIO },
    },
  ];
}

function secondsPerEpoch(count: number, random: Random): Promise<number> {
  const examples = randomExamples(count, random);
  return withLearner({ weights: initialWeights(cnnLayout(CLASSES), random), classCount: CLASSES }, async (learner) => {
    const epochs: number[] = [];
    while (epochs.length < 3)
      epochs.push((await timed(() => learner.learnEpoch(examples, random, () => 1e-3))).seconds);
    return median(epochs);
  });
}

export const benchmark: Benchmark = async () => {
  const [few, many] = [await secondsPerEpoch(10_000, new Random(1)), await secondsPerEpoch(100_000, new Random(1))];
  return [...(await againstPeer()), atMost('An epoch of 100,000 curves, over one of 10,000', many / few, 12, '×')];
};
