import type { Finding } from '../../findings/finding.ts';
import { endOf } from './stage.ts';

export interface Cluster {
  /** In the order that they started. */
  all: Finding[];
  /** Those that had not closed when the finding in question started. */
  open: Finding[];
}

/**
 * Gathers findings into clusters. Each joins the latest cluster of its key that `takes` it. Only clusters that were open
 * when it started are asked, so thousands of short findings cost no more each than a few.
 */
export function clustered(
  findings: Finding[],
  keyOf: (finding: Finding) => string,
  takes: (cluster: Cluster, finding: Finding) => boolean,
): Finding[][] {
  const [clusters, live]: [Finding[][], Map<string, Cluster[]>] = [[], new Map()];
  for (const finding of findings) {
    const key = keyOf(finding);
    const candidates = (live.get(key) ?? [])
      .map(({ all, open }) => ({ all, open: open.filter((one) => endOf(one) > finding.started) }))
      .filter(({ open }) => open.length > 0);
    let cluster = candidates.findLast((one) => takes(one, finding));
    if (!cluster) {
      cluster = { all: [], open: [] };
      candidates.push(cluster);
      clusters.push(cluster.all);
    }
    cluster.all.push(finding);
    cluster.open.push(finding);
    live.set(key, candidates);
  }
  return clusters;
}
