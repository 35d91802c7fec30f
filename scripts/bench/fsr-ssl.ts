import { paperCase, paperCurves } from '../../trainer/fsr-ssl/paper-data.ts';
import { PAPER_METHODS, PAPER_SCHEDULE, selfTrain } from '../../trainer/fsr-ssl/paper-schedule.ts';
import { accuracyOn, productTrial } from '../../trainer/fsr-ssl/product-trial.ts';
import { Random } from '../../trainer/random.ts';
import { type Benchmark, timed } from './benchmark.ts';

const LEAST_SPEED_UP = 5;

/** Both train from scratch on the same split of case 6, which has all four classes. */
export const benchmark: Benchmark = async () => {
  const curves = paperCurves();
  const [raw, normalised] = (['raw', 'normalised'] as const).map((form) => paperCase(curves, 6, form, new Random(1)));
  const paper = await timed(async () => {
    const rounds = await selfTrain(raw, PAPER_METHODS['FSR-SSL'], PAPER_SCHEDULE, new Random(1));
    return accuracyOn(raw, rounds[rounds.length - 1]);
  });
  const product = await timed(async () => accuracyOn(normalised, await productTrial(normalised, 1)));
  const speedUp = paper.seconds / product.seconds;
  return [
    {
      name: "FSR-SSL over the paper's schedule, simulated case 6",
      measured: `${speedUp.toFixed(1)}× (${product.seconds.toFixed(1)} s against ${paper.seconds.toFixed(1)} s)`,
      target: { text: `at least ${LEAST_SPEED_UP}×`, met: speedUp >= LEAST_SPEED_UP },
    },
    {
      name: 'FSR-SSL accuracy',
      measured: `${product.result.toFixed(4)} against ${paper.result.toFixed(4)}`,
      target: { text: 'no loss', met: product.result >= paper.result },
    },
  ];
};
