// A mutation changes one sample's link. The samples that link through that one move with it.
import type { Random } from '../random.ts';
import type { Solution } from './solution.ts';
import { type Space, squaredDistance } from './space.ts';

/** Each gene goes to either child with even odds, and the other parent's gene to the other child. */
export function uniformCrossover(first: Int32Array, second: Int32Array, random: Random): Int32Array[] {
  const children = [first.slice(), second.slice()];
  for (let sample = 0; sample < first.length; sample++) {
    if (first[sample] === second[sample] || random.chance(0.5)) continue;
    children[0][sample] = second[sample];
    children[1][sample] = first[sample];
  }
  return children;
}

function relinked(genes: Int32Array, sample: number, target: number): Int32Array {
  const changed = genes.slice();
  changed[sample] = target;
  return changed;
}

/** Moves a sample to the other cluster whose centroid is nearest, by a link to that cluster's nearest member. */
export function centroidMutation(parent: Solution, sample: number, space: Space): Int32Array {
  const { genes, clusters, clusterCount, centroids } = parent;
  const { count, width, values, distances } = space;
  let destination = clusters[sample];
  let shortest = Number.POSITIVE_INFINITY;
  for (let cluster = 0; cluster < clusterCount; cluster++) {
    const distance = squaredDistance(values, sample, centroids, cluster, width);
    if (cluster !== clusters[sample] && distance < shortest) [shortest, destination] = [distance, cluster];
  }
  let target = clusters.indexOf(destination);
  for (let other = target + 1; other < count; other++) {
    if (clusters[other] !== destination) continue;
    if (distances[sample * count + other] < distances[sample * count + target]) target = other;
  }
  return relinked(genes, sample, target);
}

/**
 * Moves a sample to the cluster of the nearest of its neighbours that is in another. Deep inside a cluster it links
 * to its nearest neighbour, which splits the cluster if that one links back.
 */
export function neighbourhoodMutation({ genes, clusters }: Solution, sample: number, space: Space): Int32Array {
  const own = space.neighbours.subarray(sample * space.neighbourCount, (sample + 1) * space.neighbourCount);
  return relinked(genes, sample, own.find((neighbour) => clusters[neighbour] !== clusters[sample]) ?? own[0]);
}
