import { median } from '../../models/numeric.ts';
import { PAPER_BANDS, simulateBand } from '../../trainer/meca/paper-plant.ts';
import { accuracyOf, paperTrial } from '../../trainer/meca/trials.ts';
import { Random } from '../../trainer/random.ts';
import { type Benchmark, timed } from './benchmark.ts';

/** The paper's whole schedule, from raw rows to labels, on each of its six bands in turn. */
export const benchmark: Benchmark = async () => {
  const random = new Random(1);
  const runs = [];
  for (const band of PAPER_BANDS) {
    const rows = simulateBand(band, random);
    runs.push(await timed(() => accuracyOf(paperTrial(rows, random))));
  }
  const seconds = runs.map((run) => run.seconds);
  const accuracy = median(runs.map((run) => run.result));
  return [
    {
      name: 'MECA, one band of 1,500 simulated rows, 100 generations',
      measured: `${median(seconds).toFixed(2)} s (median of six; longest ${Math.max(...seconds).toFixed(2)} s), at accuracy ${accuracy.toFixed(3)}`,
    },
  ];
};
