import type { IvPoint } from '../plant.ts';

/** The closest sequence that never falls, in least squares (pool adjacent violators). */
function neverFalling(values: number[]): number[] {
  const pools: { mean: number; size: number }[] = [];
  for (const value of values) {
    const pool = { mean: value, size: 1 };
    for (let last = pools.at(-1); last && last.mean > pool.mean; last = pools.at(-1)) {
      pool.mean = (pool.mean * pool.size + last.mean * last.size) / (pool.size + last.size);
      pool.size += last.size;
      pools.pop();
    }
    pools.push(pool);
  }
  const fitted: number[] = [];
  for (const { mean, size } of pools) for (let copy = 0; copy < size; copy++) fitted.push(mean);
  return fitted;
}

/** The median of a value and up to two neighbours on each side. It leaves a monotone sequence unchanged. */
function localMedian(values: number[], index: number): number {
  const reach = Math.min(2, index, values.length - 1 - index);
  for (let candidate = index - reach; candidate < index + reach; candidate++) {
    let [below, above] = [0, 0];
    for (let other = index - reach; other <= index + reach; other++) {
      if (values[other] < values[candidate]) below++;
      else if (values[other] > values[candidate]) above++;
    }
    if (below <= reach && above <= reach) return values[candidate];
  }
  return values[index + reach];
}

/** A point this far from its neighbours, as a share of the curve's size, is a glitch. */
const GLITCH = 0.05;

export interface MonotoneCurve {
  /** Voltage never falls, and current never rises. */
  points: IvPoint[];
  /** The furthest that a measured point had to move, as a share of the curve's size. */
  largestCorrection: number;
}

/** Orders points along the curve, drops lone glitches, and averages out the jitter. `size` is its width and height. */
export function makeMonotone(points: IvPoint[], size: IvPoint): MonotoneCurve {
  // Voltage alone misorders the steep part, where its jitter exceeds its steps; current alone, the flat part.
  const position = ({ voltage, current }: IvPoint): number => voltage / size.voltage - current / size.current;
  const distance = (point: IvPoint, voltage: number, current: number): number =>
    Math.max(Math.abs(point.voltage - voltage) / size.voltage, Math.abs(point.current - current) / size.current);
  const ordered = points.toSorted((a, b) => position(a) - position(b) || a.voltage - b.voltage);
  const [voltages, currents] = [ordered.map((point) => point.voltage), ordered.map((point) => point.current)];
  const kept = ordered.filter(
    (point, index) => distance(point, localMedian(voltages, index), localMedian(currents, index)) < GLITCH,
  );
  const rising = neverFalling(kept.map((point) => point.voltage));
  const falling = neverFalling(kept.map((point) => -point.current));
  let largestCorrection = 0;
  const fitted = kept.map((point, index) => {
    largestCorrection = Math.max(largestCorrection, distance(point, rising[index], -falling[index]));
    return { voltage: rising[index], current: -falling[index] };
  });
  return { points: fitted, largestCorrection };
}
