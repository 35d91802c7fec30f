// Locus-based adjacency coding: gene i is the sample that sample i links to, and linked samples are one cluster.
import type { Space } from './space.ts';
import type { SpanningTree } from './spanning-tree.ts';

export interface Partition {
  /** Each sample's cluster, from 0 to `clusterCount` − 1. */
  clusters: Int32Array;
  clusterCount: number;
}

const [UNSEEN, ON_PATH] = [-1, -2];

export function decode(genes: Int32Array): Partition {
  const clusters = new Int32Array(genes.length).fill(UNSEEN);
  let clusterCount = 0;
  for (let start = 0; start < genes.length; start++) {
    if (clusters[start] !== UNSEEN) continue;
    // Links lead either into a known cluster or round a loop, which starts a new one.
    let end = start;
    for (; clusters[end] === UNSEEN; end = genes[end]) clusters[end] = ON_PATH;
    const cluster = clusters[end] === ON_PATH ? clusterCount++ : clusters[end];
    for (let sample = start; clusters[sample] === ON_PATH; sample = genes[sample]) clusters[sample] = cluster;
  }
  return { clusters, clusterCount };
}

/**
 * Genes that decode to exactly these clusters. They keep the tree's links wherever they can, so that two parents
 * differ only along their borders, and crossover mixes borders instead of scrambling samples.
 */
export function encode(clusters: Int32Array, { count, distances }: Space, tree: SpanningTree): Int32Array {
  const genes = tree.parents.slice();
  for (let place = 1; place < count; place++) {
    const sample = tree.order[place];
    if (clusters[genes[sample]] === clusters[sample]) continue;
    genes[sample] = sample;
    let shortest = Number.POSITIVE_INFINITY;
    for (let before = 0; before < place; before++) {
      const other = tree.order[before];
      if (clusters[other] !== clusters[sample] || distances[sample * count + other] >= shortest) continue;
      shortest = distances[sample * count + other];
      genes[sample] = other;
    }
  }
  return genes;
}
