import { type DeviceReport, measurementsOf } from '../../firmware-bridge/device.ts';

const MINUTE_MS = 60_000;
/** No string holds every digit this long. A sensor that counts in whole W/m² can, around a clear noon. */
const LONGEST_STILL_MS = { strings: 10 * MINUTE_MS, sensor: 30 * MINUTE_MS };
/** A change of light that every working string follows: a share of the brighter value, and at least so many W/m². */
const SURE_CHANGE = { share: 0.2, irradiance: 50 };
/** The time that a device and its logger get to show such a change. */
const REACTION_MS = MINUTE_MS;
/** Below these, in A, V, W and W/m², a value is a meter's offset, and may well stand still. */
const IDLE = { current: 0.1, voltage: 20, acPower: 10, irradiance: 20 };

function isActive({ inputs, acPower, irradiance }: DeviceReport): boolean {
  const flows = inputs.some(
    ({ voltage, current }) => (current ?? 0) >= IDLE.current && (voltage === null || voltage >= IDLE.voltage),
  );
  return flows || (acPower ?? 0) >= IDLE.acPower || (irradiance ?? 0) >= IDLE.irradiance;
}

function differ(a: number | null, b: number | null): boolean {
  if (a === null || b === null) return false;
  return Math.abs(a - b) >= Math.max(SURE_CHANGE.irradiance, SURE_CHANGE.share * Math.max(a, b));
}

/** Notices a device, or a logger in front of it, that goes on serving its last values. */
export class FrozenValues {
  private still: { values: string; since: number; irradiance: number | null; lightChangedAt: number } | null = null;

  /** `irradiance` is what another device measures now. */
  includes(report: DeviceReport, irradiance: number | null): boolean {
    const now = performance.now();
    const values = measurementsOf(report).join();
    if (this.still?.values !== values) {
      this.still = { values, since: now, irradiance, lightChangedAt: Number.POSITIVE_INFINITY };
    }
    const { still } = this;
    const hasStrings = report.inputs.length > 0;
    still.irradiance ??= irradiance;
    if (hasStrings && differ(still.irradiance, irradiance)) still.lightChangedAt = Math.min(still.lightChangedAt, now);
    const isOverdue = now - still.since >= LONGEST_STILL_MS[hasStrings ? 'strings' : 'sensor'];
    return isActive(report) && (isOverdue || now - still.lightChangedAt >= REACTION_MS);
  }
}
