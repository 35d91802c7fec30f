import type { Reading } from '../../firmware-bridge/samples.ts';
import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import { IRRADIANCE_LIMITS } from '../gate/gate.ts';
import { percent } from '../units.ts';
import { type Conclusion, notJudged } from '../verdict.ts';

interface Recent {
  time: number;
  irradiance: number;
  power: number;
}

/** A value that has not changed, and how often its partner has meanwhile. */
interface Stillness {
  value: string;
  since: number;
  partner: number;
  partnerMoves: number;
}

/** An inverter needs 10 to 30 s to find the new maximum, and the sensor is not where the modules are. */
const FAST_CLOUD = { within: MINUTE, change: 0.2 };
const BROKEN_SKY = { within: 45 * MINUTE, bend: 0.2, remembered: 20 * MINUTE };
const PEAK_KEPT = 7 * DAY;
const STALE = { after: 10 * MINUTE, partnerMoves: 4, move: 0.05 };
/** A shadow moves on, or bypasses more or fewer diodes, within this much daylight. */
const STEADY_LOSS = { lasts: 3 * HOUR, within: 0.025, longestStep: 20 * MINUTE };
const KEPT = { count: 12, apart: 5000 };

function stillness(known: Stillness | null, value: string, time: number, partner: number): Stillness {
  if (known?.value !== value) return { value, since: time, partner, partnerMoves: 0 };
  if (Math.abs(partner - known.partner) <= STALE.move * Math.max(partner, known.partner)) return known;
  return { ...known, partner, partnerMoves: known.partnerMoves + 1 };
}

/** What a string's last few readings say of the next. It is not worth keeping over a restart. */
export class RecentReadings {
  private readings: Recent[] = [];
  private latest: Recent | null = null;
  /** The highest power of the last days, and the least light that has given nearly as much. */
  private peak: Recent = { time: 0, irradiance: 0, power: 0 };
  private brokenAt = 0;
  private bypassed: { loss: number; time: number; lasted: number } | null = null;
  private stillPoint: Stillness | null = null;
  private stillLight: Stillness | null = null;

  /** `irradiance` is measured or inferred. */
  add({ time, voltage, current, irradiance: sensed }: Reading, irradiance: number): void {
    if (voltage === null || current === null) return;
    const { latest, readings } = this;
    if (
      latest &&
      Math.abs(latest.time - (readings.at(-1)?.time ?? 0)) >= KEPT.apart &&
      readings.push(latest) > KEPT.count
    )
      readings.shift();
    this.latest = { time, irradiance, power: voltage * current };
    this.notePeak(this.latest);
    const isActive = current > 0.2 && voltage > 10 && sensed !== null && sensed >= IRRADIANCE_LIMITS.judged;
    this.stillPoint = isActive ? stillness(this.stillPoint, `${voltage} ${current}`, time, sensed) : null;
    this.stillLight = isActive ? stillness(this.stillLight, `${sensed}`, time, current) : null;
  }

  /** Takes a judged reading's loss, or null unless that is of voltage alone. Says whether it has outlasted any shadow. */
  noteVoltageLoss(time: number, loss: number | null): boolean {
    const known = this.bypassed;
    if (loss !== null && known && Math.abs(loss - known.loss) < STEADY_LOSS.within) {
      known.lasted += Math.min(Math.abs(time - known.time), STEADY_LOSS.longestStep);
      known.time = time;
    } else this.bypassed = loss === null ? null : { loss, time, lasted: 0 };
    return (this.bypassed?.lasted ?? 0) >= STEADY_LOSS.lasts;
  }

  gateStale(time: number): Conclusion | null {
    const isStale = (still: Stillness | null): boolean =>
      still !== null && still.partnerMoves >= STALE.partnerMoves && time - still.since >= STALE.after;
    if (isStale(this.stillPoint)) {
      return notJudged(
        'sensor_fault',
        'the voltage and current stand still while the light changes. Restart the inverter or its logger',
      );
    }
    if (!isStale(this.stillLight)) return null;
    return notJudged(
      'sensor_fault',
      'the irradiance stands still while the current changes. Check the sensor and its logger',
    );
  }

  gateFastCloud(time: number): Conclusion | null {
    const change = this.lightChange(time, FAST_CLOUD.within);
    return change >= FAST_CLOUD.change
      ? notJudged('unsteady', `the light moved by ${percent(change)} within a minute`)
      : null;
  }

  /** Under broken cloud, sensor and string see different skies for minutes at a time. */
  isSkyBroken(time: number): boolean {
    const last = this.readings.at(-1);
    const before = this.readings.at(-2);
    if (!this.latest || !last || !before || Math.abs(time - before.time) > BROKEN_SKY.within) return false;
    // The sun's own course is smooth, so the bend is measured, and not the slope.
    const bend =
      Math.abs(this.latest.irradiance - 2 * last.irradiance + before.irradiance) /
      Math.max(this.latest.irradiance, last.irradiance);
    if (bend > BROKEN_SKY.bend) this.brokenAt = time;
    return Math.abs(time - this.brokenAt) <= BROKEN_SKY.remembered;
  }

  private notePeak(now: Recent): void {
    const { peak } = this;
    if (now.power > 1.03 * peak.power || Math.abs(now.time - peak.time) > PEAK_KEPT) this.peak = now;
    else if (now.power > 0.97 * peak.power)
      this.peak = { ...peak, time: now.time, irradiance: Math.min(peak.irradiance, now.irradiance) };
  }

  private lightChange(time: number, within: number): number {
    const now = this.latest?.irradiance ?? 0;
    const near = this.readings.filter((recent) => Math.abs(time - recent.time) <= within);
    return Math.max(0, ...near.map(({ irradiance }) => Math.abs(irradiance - now) / Math.max(irradiance, now)));
  }

  /** Whether the power is the most that the string has lately given, or has held while the light has not. */
  get isAtCeiling(): boolean {
    if (!this.latest || this.readings.length < 2) return false;
    if (this.latest.power > 0.95 * this.peak.power && this.latest.irradiance > 1.05 * this.peak.irradiance) return true;
    const last = [...this.readings.slice(-2), this.latest];
    const range = (key: 'power' | 'irradiance'): number =>
      1 - Math.min(...last.map((one) => one[key])) / Math.max(...last.map((one) => one[key]));
    return range('power') < 0.015 && range('irradiance') > 0.03;
  }
}
