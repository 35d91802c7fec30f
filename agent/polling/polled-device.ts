import type { DeviceReport, Meter } from '../../firmware-bridge/device.ts';
import { hasCode } from '../../firmware-bridge/device-error.ts';
import type { Health } from './health.ts';

/** A meter that is never asked twice at once, and whose failures become its health instead of errors. */
export class PolledDevice {
  readonly health: Health;
  private readonly meter: Meter;
  private underWay: Promise<DeviceReport | null> | null = null;
  private last: { report: DeviceReport; at: number } | null = null;

  constructor(meter: Meter, health: Health) {
    this.meter = meter;
    this.health = health;
  }

  /** Joins the poll that is under way, if there is one. Null when the device gives no report. */
  poll(): Promise<DeviceReport | null> {
    this.underWay ??= this.ask().finally(() => {
      this.underWay = null;
    });
    return this.underWay;
  }

  /** The last report, unless a poll has failed since, or it is older than `maxAgeMs` by the monotonic clock. */
  recent(maxAgeMs: number): DeviceReport | null {
    return this.last && performance.now() - this.last.at <= maxAgeMs ? this.last.report : null;
  }

  private async ask(): Promise<DeviceReport | null> {
    try {
      const report = await this.meter.poll();
      this.last = { report, at: performance.now() };
      this.health.succeeded();
      return report;
    } catch (error) {
      this.last = null;
      if (!hasCode(error, 'closed')) this.health.failed((error as Error).message);
      return null;
    }
  }
}
