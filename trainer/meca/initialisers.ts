import type { Random } from '../random.ts';
import { encode, type Partition } from './coding.ts';
import { centroidsOf } from './solution.ts';
import { type Space, squaredDistance } from './space.ts';
import { type SpanningTree, spanningTree } from './spanning-tree.ts';

const STARTS = { kMeans: 38, kMedoids: 38, treeCuts: 24 };
const CLUSTER_COUNTS = { least: 2, most: 10 };
const MOST_ROUNDS = 30;

/** k-means++: each seed is drawn by its squared distance from the seeds before it. */
function seeds({ count, distances }: Space, clusterCount: number, random: Random): number[] {
  const chosen = [random.integer(0, count - 1)];
  const weights = new Float64Array(count).fill(Number.POSITIVE_INFINITY);
  while (chosen.length < clusterCount) {
    const newest = chosen[chosen.length - 1];
    let total = 0;
    for (let sample = 0; sample < count; sample++) {
      weights[sample] = Math.min(weights[sample], distances[newest * count + sample] ** 2);
      total += weights[sample];
    }
    if (total === 0) break;
    let left = random.uniform(0, total);
    let next = 0;
    for (; next < count - 1 && left >= weights[next]; next++) left -= weights[next];
    chosen.push(next);
  }
  return chosen;
}

function rowsOf({ width, values }: Space, samples: number[]): Float64Array {
  return Float64Array.from(samples.flatMap((sample) => [...values.subarray(sample * width, (sample + 1) * width)]));
}

/** Moves each sample to its nearest centre, and tells whether any moved. */
function assign({ count, width, values }: Space, centres: Float64Array, partition: Partition): boolean {
  const { clusters, clusterCount } = partition;
  let anyMoved = false;
  for (let sample = 0; sample < count; sample++) {
    let nearest = 0;
    let shortest = Number.POSITIVE_INFINITY;
    for (let cluster = 0; cluster < clusterCount; cluster++) {
      const distance = squaredDistance(values, sample, centres, cluster, width);
      if (distance < shortest) {
        shortest = distance;
        nearest = cluster;
      }
    }
    anyMoved ||= clusters[sample] !== nearest;
    clusters[sample] = nearest;
  }
  return anyMoved;
}

/** The member whose distances to the others add up to the least. */
function medoidOf({ count, distances }: Space, members: number[]): number {
  const totals = new Float64Array(members.length);
  for (let place = 0; place < members.length; place++) {
    const row = members[place] * count;
    let total = 0;
    for (let before = 0; before < place; before++) {
      const distance = distances[row + members[before]];
      total += distance;
      totals[before] += distance;
    }
    totals[place] = total;
  }
  return members[totals.indexOf(Math.min(...totals))];
}

function medoidsOf(space: Space, { clusters, clusterCount }: Partition): Float64Array {
  const members = Array.from({ length: clusterCount }, (): number[] => []);
  for (let sample = 0; sample < space.count; sample++) members[clusters[sample]].push(sample);
  return rowsOf(
    space,
    members.map((ofCluster) => medoidOf(space, ofCluster)),
  );
}

/** k-means and k-medoids are one loop, which differs in where a cluster's centre lies. */
function settleAround(centresOf: typeof centroidsOf): (space: Space, most: number, random: Random) => Int32Array {
  return (space, most, random) => {
    const first = seeds(space, most, random);
    const partition = { clusters: new Int32Array(space.count), clusterCount: first.length };
    let centres = rowsOf(space, first);
    for (let round = 0; round < MOST_ROUNDS && assign(space, centres, partition); round++) {
      centres = centresOf(space, partition);
    }
    return partition.clusters;
  };
}

export const kMeans = settleAround(centroidsOf);
export const kMedoids = settleAround(medoidsOf);

/** The genes of the clusters that Kruskal's algorithm holds when `clusterCount` are left. */
export function cutTree({ parents, longestLinks }: SpanningTree, clusterCount: number): Int32Array {
  const genes = parents.slice();
  for (const sample of longestLinks.slice(0, clusterCount - 1)) genes[sample] = sample;
  return genes;
}

/** The genes of the first population. Each initialiser goes through the cluster counts in turn. */
export function firstGenes(space: Space, random: Random): Int32Array[] {
  const tree = spanningTree(space);
  const { least, most } = CLUSTER_COUNTS;
  const counts = (length: number): number[] =>
    Array.from({ length }, (_, index) => least + (index % (most - least + 1)));
  return [
    ...counts(STARTS.kMeans).map((count) => encode(kMeans(space, count, random), space, tree)),
    ...counts(STARTS.kMedoids).map((count) => encode(kMedoids(space, count, random), space, tree)),
    ...counts(STARTS.treeCuts).map((count) => cutTree(tree, count)),
  ];
}
