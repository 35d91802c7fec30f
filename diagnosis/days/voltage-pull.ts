import { mean } from '../../models/numeric.ts';
import { COMPARISON, PULL } from './limits.ts';
import { SLOTS_AN_HOUR } from './quarters.ts';
import type { DaySheet } from './sheet.ts';

/**
 * How a string's current moves against its mates' when their shared voltage moves, from one slot to the next: the slope
 * of one logarithm on the other. A string that lacks voltage works on the steep side of its curve, and so falls away as
 * the tracker hunts or clips. A dirty one does not. Null where the voltage held too still to tell.
 */
export function voltagePullOf({ strings }: DaySheet, string: number, mates: number[]): number | null {
  const { quarters, string: own } = strings[string];
  const points = quarters.map((quarter, slot) => {
    const light = mean(mates.map((mate) => strings[mate].quarters[slot]?.light ?? Number.NaN));
    if (!quarter?.voltage || !quarter.light || quarter.light <= 0 || !(light >= COMPARISON.leastLight)) return null;
    const voltage = Math.log(quarter.voltage / own.gauge.voltageIn(light));
    return { light: Math.log(light), voltage, gap: Math.log(quarter.light / light) };
  });
  let [products, squares] = [0, 0];
  for (const [slot, point] of points.entries()) {
    const before = points.slice(Math.max(0, slot - SLOTS_AN_HOUR), slot).findLast((one) => one !== null);
    // A cloud moves the voltage too, through the cells' heat, and that moves no string along its curve.
    if (!point || !before || Math.abs(point.light - before.light) > PULL.steadyLight) continue;
    products += (point.voltage - before.voltage) * (point.gap - before.gap);
    squares += (point.voltage - before.voltage) ** 2;
  }
  return squares >= PULL.leastMovement ** 2 ? products / squares : null;
}
