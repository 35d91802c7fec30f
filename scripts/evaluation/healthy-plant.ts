import type { Site } from '../../agent/site/site.ts';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { NOT_JUDGED } from '../../diagnosis/verdict.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { isHardwareFault } from '../../models/classes.ts';
import { incidentsOf } from './data-set.ts';
import { JUDGES, type Judge } from './rivals.ts';

export interface HealthyScores {
  /** Shares of the samples above 400 W/m², for each judge. */
  judged: number[];
  blamedOnHardware: number[];
  incidents: Incident[];
}

export async function scoreHealthy(site: Site, samples: Iterable<Sample>, bundle: Bundle): Promise<HealthyScores> {
  const judges = Object.values<Judge>(JUDGES);
  const [judged, blamed] = [judges.map(() => 0), judges.map(() => 0)];
  let bright = 0;
  const incidents = await incidentsOf(site, samples, bundle, (verdict) => {
    if ((verdict.irradiance ?? 0) <= 400) return;
    bright++;
    for (const [index, name] of judges.map((judge) => judge(verdict)).entries()) {
      judged[index] += Number(name !== NOT_JUDGED);
      blamed[index] += Number(isHardwareFault(name));
    }
  });
  return {
    judged: judged.map((count) => count / bright),
    blamedOnHardware: blamed.map((count) => count / bright),
    incidents,
  };
}
