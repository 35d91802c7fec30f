import { mean } from '../../models/numeric.ts';
import { type Contender, mlrf, PAPER_HEADS, scoreContender, stochasticMlrf } from '../../trainer/mlrf/contenders.ts';
import { drawLabels, PAPER_CLASS_SIZE, simulatePaperSet } from '../../trainer/mlrf/paper-data.ts';
import { PAPER_SCHEDULE } from '../../trainer/mlrf/stochastic-ascent.ts';
import { fitScaling } from '../../trainer/mlrf/terms.ts';
import { Random } from '../../trainer/random.ts';
import { type Benchmark, timed } from './benchmark.ts';

const LABEL_SHARE = 0.05;
const LEAST_SPEED_UP = 20;
const DRAWS = 3;

/** Both solvers fit all five heads with the paper's k and p, on the same draws of labels. */
export const benchmark: Benchmark = async () => {
  const random = new Random(1);
  const [training, test] = [simulatePaperSet(PAPER_CLASS_SIZE, random), simulatePaperSet(1000, random)];
  const scaling = fitScaling(training.samples);
  const trials = Array.from({ length: DRAWS }, () => {
    return { training, test, scaling, labels: drawLabels(training.classes, LABEL_SHARE, random), random };
  });
  const measure = (contender: Contender): Promise<{ result: number[]; seconds: number }> =>
    timed(async () => {
      const runs: number[][] = [];
      for (const trial of trials) runs.push(await scoreContender(contender, trial));
      return PAPER_HEADS.map((_, head) => mean(runs.map((run) => run[head])));
    });
  const [paper, product] = [await measure(stochasticMlrf(PAPER_SCHEDULE)), await measure(mlrf)];
  const speedUp = paper.seconds / product.seconds;
  const seconds = (total: number): string => `${(total / DRAWS).toFixed(2)} s`;
  return [
    {
      name: `MLRf solver over the paper's schedule: five heads, ${training.samples.length} simulated rows, 5 % labelled`,
      measured: `${speedUp.toFixed(1)}× (${seconds(product.seconds)} against ${seconds(paper.seconds)})`,
      target: { text: `at least ${LEAST_SPEED_UP}×`, met: speedUp >= LEAST_SPEED_UP },
    },
    ...PAPER_HEADS.map((head, at) => ({
      name: `MLRf F-score of ${head}, mean of ${DRAWS} draws`,
      measured: `${product.result[at].toFixed(3)} against ${paper.result[at].toFixed(3)}`,
      target: { text: 'no loss', met: product.result[at] >= paper.result[at] },
    })),
  ];
};
