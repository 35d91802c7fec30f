import { bisect, clamp, mean, sum } from '../../models/numeric.ts';
import { currentAt, type Diode, keyPointsOf } from '../../models/physics/single-diode.ts';
import type { IvPoint } from '../../models/plant.ts';
import type { Random } from '../../trainer/random.ts';
import { MINUTE } from './simulated-year-sky.ts';

export interface InverterDesign {
  /** The most that it takes from its strings, in W. */
  rating: number;
  /** Strings on one tracker share their voltage. */
  stringsPerTracker: number;
  /** It meets a limit by giving up one tracker after another, where others back off all alike. */
  shedsInTurn: boolean;
}

/** The share of its rating below which an inverter cannot run itself. */
const STOP_SHARE = 0.004;

const powerOf = (points: IvPoint[]): number => sum(points.map(({ voltage, current }) => voltage * current));

export class Inverter {
  private readonly design: InverterDesign;
  private readonly random: Random;
  private readonly startShare: number;
  /** When it connects, after its checks of the grid. Null while it sleeps. */
  private connects: number | null = null;

  constructor(design: InverterDesign, random: Random) {
    [this.design, this.random, this.startShare] = [design, random, random.uniform(0.008, 0.03)];
  }

  /** Where it holds each string, and the share of their power that it takes. `allowed` is a share of its rating. */
  operate(time: number, diodes: Diode[], allowed: number): { points: IvPoint[]; load: number } {
    const { rating, stringsPerTracker, shedsInTurn } = this.design;
    const peaks = diodes.map(keyPointsOf);
    const available = sum(peaks.map(({ pmp }) => pmp));
    if (available < STOP_SHARE * rating) this.connects = null;
    else if (available > this.startShare * rating) this.connects ??= time + this.random.uniform(1, 12) * MINUTE;
    const isRunning = this.connects !== null && time >= this.connects;

    // The power peak is flat in weak light, so a tracker strays further there.
    const dither = 0.006 + 0.03 * Math.exp((-12 * available) / rating);
    const trackers = Array.from({ length: Math.ceil(diodes.length / stringsPerTracker) }, (_, tracker) => {
      const own = peaks.slice(tracker * stringsPerTracker, (tracker + 1) * stringsPerTracker);
      const held = mean(own.map(({ vmp }) => vmp)) * this.random.normal(1, dither);
      return { held, open: Math.max(...own.map(({ voc }) => voc)) };
    });
    /** `retreat` runs from 0, at the maximum, to 1, at open circuit. */
    const pointsAt = (retreat: number): IvPoint[] =>
      diodes.map((diode, index) => {
        const tracker = Math.floor(index / stringsPerTracker);
        const { held, open } = trackers[tracker];
        const voltage =
          held + (open - held) * (shedsInTurn ? clamp(retreat * trackers.length - tracker, 0, 1) : retreat);
        return { voltage, current: Math.max(0, currentAt(diode, voltage)) };
      });

    const limit = isRunning ? allowed * rating * this.random.normal(1, 0.002) : 0;
    const exceeds = (retreat: number): boolean => powerOf(pointsAt(retreat)) > limit;
    const points = pointsAt(limit === 0 ? 1 : exceeds(0) ? bisect(0, 1, exceeds, 12) : 0);
    return { points, load: powerOf(points) / available };
  }
}
