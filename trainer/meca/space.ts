/** Samples, with what every clustering of them needs. Memory grows with the square of their count. */
export interface Space {
  count: number;
  /** Features in a sample. */
  width: number;
  /** `count` rows of `width`. */
  values: Float64Array;
  /** Euclidean, `count` rows of `count`. */
  distances: Float32Array;
  /** The paper's L, or fewer where there are not so many other samples. */
  neighbourCount: number;
  /** `count` rows of `neighbourCount` samples, the nearest first. */
  neighbours: Int32Array;
}

const NEIGHBOURS = 10;

/** Between row `a` of `first` and row `b` of `second`. */
export function squaredDistance(
  first: Float64Array,
  a: number,
  second: Float64Array,
  b: number,
  width: number,
): number {
  let total = 0;
  for (let feature = 0; feature < width; feature++) {
    const difference = first[a * width + feature] - second[b * width + feature];
    total += difference * difference;
  }
  return total;
}

function distancesOf(values: Float64Array, count: number, width: number): Float32Array {
  const distances = new Float32Array(count * count);
  for (let a = 0; a < count; a++) {
    for (let b = 0; b < count; b++) distances[a * count + b] = Math.sqrt(squaredDistance(values, a, values, b, width));
  }
  return distances;
}

function neighboursOf(distances: Float32Array, count: number, neighbourCount: number): Int32Array {
  const neighbours = new Int32Array(count * neighbourCount);
  const nearest = new Float32Array(neighbourCount);
  for (let sample = 0; sample < count; sample++) {
    nearest.fill(Number.POSITIVE_INFINITY);
    const row = sample * neighbourCount;
    for (let other = 0; other < count; other++) {
      const distance = distances[sample * count + other];
      let place = neighbourCount - 1;
      if (other === sample || distance >= nearest[place]) continue;
      for (; place > 0 && distance < nearest[place - 1]; place--) {
        nearest[place] = nearest[place - 1];
        neighbours[row + place] = neighbours[row + place - 1];
      }
      nearest[place] = distance;
      neighbours[row + place] = other;
    }
  }
  return neighbours;
}

/** Takes two rows or more. */
export function spaceOf(rows: number[][]): Space {
  const [count, width] = [rows.length, rows[0].length];
  const values = Float64Array.from(rows.flat());
  const distances = distancesOf(values, count, width);
  const neighbourCount = Math.min(NEIGHBOURS, count - 1);
  const neighbours = neighboursOf(distances, count, neighbourCount);
  return { count, width, values, distances, neighbourCount, neighbours };
}
