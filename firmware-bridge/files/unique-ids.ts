import type { Curve } from '../samples.ts';

/** Files reuse names such as c1, so a name that was given out already gets a number after it. */
export function* withUniqueIds(curves: Iterable<Curve>): Generator<Curve> {
  const uses = new Map<string, number>();
  for (const curve of curves) {
    let id = curve.id;
    for (let count = uses.get(curve.id) ?? 0; uses.has(id); id = `${curve.id}~${count}`) uses.set(curve.id, ++count);
    uses.set(id, 1);
    yield { ...curve, id };
  }
}
