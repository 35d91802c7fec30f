import type { Verdict } from '../../diagnosis/verdict.ts';
import { SampleJudge } from '../../diagnosis/verdicts/sample-judge.ts';
import type { Curve } from '../../firmware-bridge/samples.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { NORMAL } from '../../models/classes.ts';
import { MINUTE } from '../../models/time.ts';
import { Random } from '../../trainer/random.ts';
import { composeWith, type Damage, siteOfSeries } from './composed-strings.ts';
import type { DataSet } from './data-set.ts';
import { healthyCurves } from './measured-curves.ts';
import { forEachJudge } from './rivals.ts';

const SERIES = 20;
const SWEEPS = { healthy: 150, faulty: 100 };
const NOISE = { irradiance: 0.03, moduleTemp: 2 };

export const SMALL_FAULTS: Record<string, { verdict: string; damage: Damage }> = {
  healthy: { verdict: NORMAL, damage: {} },
  'one bypass diode shorted': { verdict: 'short_circuit', damage: { shorted: 1 / 3 } },
  '3 % of voltage lost in a connector': { verdict: 'degradation', damage: { lostShare: 0.03 } },
  'one module shaded by a quarter': { verdict: 'shading', damage: { shaded: 1, light: 0.75 } },
};

/**
 * The share of sweeps that name each fault, after healthy ones, for each judge. Half of the runs take the measured curves in
 * their own order, whose errors wander, and half at random.
 */
export async function scoreSmallFaults(
  dataSet: DataSet,
  bundle: Bundle,
  runs: number,
): Promise<Record<string, number[]>> {
  const curves = await healthyCurves(dataSet, bundle);
  const site = siteOfSeries(dataSet.site, SERIES);
  const length = SWEEPS.healthy + SWEEPS.faulty;
  const shares: Record<string, number[]> = {};
  for (const [name, { verdict, damage }] of Object.entries(SMALL_FAULTS)) {
    const verdicts: Verdict[] = [];
    for (let run = 0; run < runs; run++) {
      const random = new Random(run + 1);
      const first = random.integer(0, curves.length - length);
      const order = random.permutation(curves.length);
      const samples = Array.from({ length }, (_, sweep): Curve => {
        const module = curves[run % 2 === 0 ? first + sweep : order[sweep]];
        return {
          ...composeWith(module, SERIES, sweep < SWEEPS.healthy ? {} : damage, random),
          time: curves[0].time + sweep * 10 * MINUTE,
          irradiance: Number(module.irradiance) * (1 + NOISE.irradiance * random.uniform(-1, 1)),
          moduleTemp: Number(module.moduleTemp) + NOISE.moduleTemp * random.uniform(-1, 1),
        };
      });
      const judged = await new SampleJudge(site, bundle).observe(samples.map((sample) => ({ sample })));
      verdicts.push(...judged.slice(SWEEPS.healthy).map((one) => one.verdict));
    }
    shares[name] = forEachJudge((judge) => verdicts.filter((one) => judge(one) === verdict).length / verdicts.length);
  }
  return shares;
}
