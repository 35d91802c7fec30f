// Every stage between findings and incidents has this one shape, and knows nothing of how they were found.
import { sum } from '../../../models/numeric.ts';
import type { Plant } from '../../../models/plant-description.ts';
import type { Finding } from '../../findings/finding.ts';
import { SEVERITIES, type Severity } from '../../severity.ts';

/** A technician's word that an incident was mended. */
export interface Repair extends Pick<Finding, 'verdict' | 'strings' | 'device'> {
  time: number;
}

export interface StageContext {
  plant: Plant;
  repairs: Repair[];
}

/** Takes findings in the order that they started, and changes none of them. */
export type Stage = (findings: Finding[], context: StageContext) => Finding[];

export const endOf = ({ closed }: Pick<Finding, 'closed'>): number => closed ?? Number.POSITIVE_INFINITY;

export function energyOf(findings: Finding[]): number | null {
  const known = findings.flatMap(({ energyLost }) => energyLost ?? []);
  return known.length > 0 ? sum(known) : null;
}

/** Several findings as one, in the words of `lead`. */
export function combined(findings: Finding[], lead: Finding): Finding {
  const all = (key: 'started' | 'opened' | 'lastSeen'): number[] => findings.map((finding) => finding[key]);
  const last = findings.reduce((a, b) => (endOf(b) > endOf(a) ? b : a));
  return {
    ...lead,
    strings: [...new Set(findings.flatMap(({ strings }) => strings))],
    started: Math.min(...all('started')),
    opened: Math.min(...all('opened')),
    lastSeen: Math.max(...all('lastSeen')),
    closed: last.closed,
    isRepaired: last.isRepaired,
    severity: SEVERITIES.find((severity) => findings.some((one) => one.severity === severity)) as Severity,
    samples: sum(findings.map(({ samples }) => samples)),
    occurrences: Math.max(...findings.map(({ occurrences }) => occurrences)),
    energyLost: energyOf(findings),
  };
}

/**
 * Gathers findings into clusters. Each joins the latest cluster of its key that `takes` it. Only the last cluster, and those
 * that had not closed when the finding started, are asked.
 */
export function clustered(
  findings: Finding[],
  keyOf: (finding: Finding) => string,
  takes: (cluster: Finding[], finding: Finding) => boolean,
): Finding[][] {
  const [clusters, live]: [Finding[][], Map<string, Finding[][]>] = [[], new Map()];
  for (const finding of findings) {
    const key = keyOf(finding);
    const isLive = (cluster: Finding[], at: number, all: Finding[][]): boolean =>
      at === all.length - 1 || cluster.some((one) => endOf(one) >= finding.started);
    const candidates = (live.get(key) ?? []).filter(isLive);
    const cluster = candidates.findLast((one) => takes(one, finding));
    if (cluster) cluster.push(finding);
    else candidates.push(clusters[clusters.push([finding]) - 1]);
    live.set(key, candidates);
  }
  return clusters;
}
