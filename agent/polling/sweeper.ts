import { createTask, type ScheduledTask } from 'node-cron';
import type { DeviceReport, Tracer } from '../../firmware-bridge/device.ts';
import { hasCode } from '../../firmware-bridge/device-error.ts';
import { mean } from '../../models/numeric.ts';
import type { IvPoint } from '../../models/plant.ts';
import { IRRADIANCE_LIMITS } from '../diagnosis/gate.ts';
import type { Observation } from '../diagnosis/observation.ts';
import { significant } from '../diagnosis/units.ts';
import type { SiteString } from '../site/site.ts';
import type { Health } from './health.ts';
import type { PolledDevice } from './polled-device.ts';
import type { Recorder } from './poller.ts';
import { sweepRefusal } from './sweep-safety.ts';

export interface SweeperParts {
  string: SiteString;
  tracer: Tracer;
  rating: IvPoint;
  health: Health;
  weather?: PolledDevice;
  inverter?: PolledDevice;
  record: Recorder;
}

/** The sweep's conditions are the mean of those before and after it. */
function observe(string: string, points: IvPoint[], weather: (DeviceReport | null)[]): Observation {
  const valuesOf = (key: 'irradiance' | 'moduleTemp'): number[] => weather.flatMap((report) => report?.[key] ?? []);
  const [irradiances, moduleTemps] = [valuesOf('irradiance'), valuesOf('moduleTemp')];
  const [irradiance, moduleTemp] = [irradiances, moduleTemps].map((values) =>
    values.length > 0 ? significant(mean(values), 6) : null,
  );
  const time = Date.now();
  const id = `${string}-${new Date(time).toISOString()}`;
  return {
    sample: { kind: 'curve', id, time, string, irradiance, moduleTemp, label: null, points },
    irradianceChange: irradiance ? (Math.max(...irradiances) - Math.min(...irradiances)) / irradiance : 0,
  };
}

/** Sweeps one string at start and then on its schedule, whenever that is safe. */
export class Sweeper {
  private readonly parts: SweeperParts;
  private readonly task: ScheduledTask;
  private underWay: Promise<void> | null = null;

  constructor(parts: SweeperParts) {
    this.parts = parts;
    // In UTC, no hour is skipped or repeated.
    this.task = createTask(parts.string.sweepSchedule, () => this.sweepUnlessBusy(), { timezone: 'UTC' });
  }

  start(): void {
    void this.task.start();
    this.sweepUnlessBusy();
  }

  async stop(): Promise<void> {
    await this.task.destroy();
    await this.underWay;
  }

  private sweepUnlessBusy(): void {
    this.underWay ??= this.sweep().finally(() => {
      this.underWay = null;
    });
  }

  private async sweep(): Promise<void> {
    const { string, tracer, rating, health, record } = this.parts;
    const pollWeather = async (): Promise<DeviceReport | null> => this.parts.weather?.poll() ?? null;
    const before = await pollWeather();
    // The inverter is asked last, so that its current is the freshest.
    const inverter = (await this.parts.inverter?.poll()) ?? null;
    const refusal = sweepRefusal(string, { rating, weather: before, inverter });
    if (refusal) return health.failed(refusal);
    // A sweep too dim to judge would only wear the tracer, and replace the day's last useful curve.
    if ((before?.irradiance ?? Number.POSITIVE_INFINITY) < IRRADIANCE_LIMITS.judged) return;
    try {
      const points = await tracer.sweep();
      health.succeeded();
      await record([observe(string.id, points, [before, await pollWeather()])]);
    } catch (error) {
      if (!hasCode(error, 'closed')) health.failed((error as Error).message);
    }
  }
}
