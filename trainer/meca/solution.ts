import type { Partition } from './coding.ts';
import { type Space, squaredDistance } from './space.ts';

/** One way to cluster the samples. Both objectives are minimised. */
export interface Solution extends Partition {
  genes: Int32Array;
  /** A row for each cluster. */
  centroids: Float64Array;
  compactness: number;
  connectivity: number;
}

/** The centroid of an empty cluster is NaN, which is nearest to nothing. */
export function centroidsOf({ count, width, values }: Space, { clusters, clusterCount }: Partition): Float64Array {
  const centroids = new Float64Array(clusterCount * width);
  const sizes = new Int32Array(clusterCount);
  for (let sample = 0; sample < count; sample++) {
    const cluster = clusters[sample];
    sizes[cluster]++;
    for (let feature = 0; feature < width; feature++) {
      centroids[cluster * width + feature] += values[sample * width + feature];
    }
  }
  for (let index = 0; index < centroids.length; index++) centroids[index] /= sizes[Math.floor(index / width)];
  return centroids;
}

/** Equation 1: the distances from samples to their centroids. */
function compactnessOf({ count, width, values }: Space, clusters: Int32Array, centroids: Float64Array): number {
  let total = 0;
  for (let sample = 0; sample < count; sample++) {
    total += Math.sqrt(squaredDistance(values, sample, centroids, clusters[sample], width));
  }
  return total;
}

/** Equation 2: 1/j for each sample whose j-th nearest neighbour is in another cluster. */
function connectivityOf({ count, neighbourCount, neighbours }: Space, clusters: Int32Array): number {
  let total = 0;
  for (let sample = 0; sample < count; sample++) {
    const cluster = clusters[sample];
    for (let place = 0; place < neighbourCount; place++) {
      if (clusters[neighbours[sample * neighbourCount + place]] !== cluster) total += 1 / (place + 1);
    }
  }
  return total;
}

export function evaluate(genes: Int32Array, partition: Partition, space: Space): Solution {
  const { clusters, clusterCount } = partition;
  const centroids = centroidsOf(space, partition);
  const compactness = compactnessOf(space, clusters, centroids);
  return { genes, clusters, clusterCount, centroids, compactness, connectivity: connectivityOf(space, clusters) };
}
