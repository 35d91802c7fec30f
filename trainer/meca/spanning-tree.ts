import type { Space } from './space.ts';

export interface SpanningTree {
  /** Each sample's link towards the root, which links to itself. */
  parents: Int32Array;
  /** Every sample, after its parent. */
  order: Int32Array;
  /** Every sample, by the length of its link, the longest first. */
  longestLinks: number[];
}

/** The minimum spanning tree. Prim's algorithm finds the tree that Kruskal's does, without sorting a million links. */
export function spanningTree({ count, distances }: Space): SpanningTree {
  const parents = new Int32Array(count);
  const order = Int32Array.from({ length: count }, (_, sample) => sample);
  const lengths = distances.slice(0, count);
  for (let joined = 1; joined < count; joined++) {
    const newest = order[joined - 1];
    let next = joined;
    for (let place = joined; place < count; place++) {
      const sample = order[place];
      if (distances[newest * count + sample] < lengths[sample]) {
        lengths[sample] = distances[newest * count + sample];
        parents[sample] = newest;
      }
      if (lengths[sample] < lengths[order[next]]) next = place;
    }
    [order[joined], order[next]] = [order[next], order[joined]];
  }
  return { parents, order, longestLinks: [...order].sort((a, b) => lengths[b] - lengths[a]) };
}
