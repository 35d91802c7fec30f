import { setTimeout as sleep } from 'node:timers/promises';
import type { DeviceReport } from '../../firmware-bridge/device.ts';
import type { Observation } from '../diagnosis/observation.ts';
import type { Site, SiteString } from '../site/site.ts';
import type { PolledDevice } from './polled-device.ts';

/** Diagnoses and stores. It never rejects. */
export type Recorder = (observations: Observation[]) => Promise<void>;

/** Older weather is of another sky than the reading, and a wrong expectation is worse than none. */
const WEATHER_MAX_AGE_MS = 5000;

/** Polls every inverter and sensor on a monotonic timer. Each goes at its own pace, so a silent one holds up no other. */
export class Poller {
  private readonly site: Site;
  private readonly devices: Map<string, PolledDevice>;
  private readonly record: Recorder;
  private readonly underWay = new Map<string, Promise<void>>();
  private timer: NodeJS.Timeout | null = null;

  constructor(site: Site, devices: Map<string, PolledDevice>, record: Recorder) {
    this.site = site;
    this.devices = devices;
    this.record = record;
  }

  start(): void {
    this.timer = setInterval(() => this.tick(), 1000 * this.site.pollSeconds);
    this.tick();
  }

  /** Polls that are under way end once the devices are closed, and record nothing. */
  async stop(): Promise<void> {
    clearInterval(this.timer ?? undefined);
    this.timer = null;
    await Promise.all(this.underWay.values());
  }

  private tick(): void {
    const polls = new Map<string | null, Promise<DeviceReport | null>>();
    for (const [id, device] of this.devices) polls.set(id, device.poll());
    for (const id of this.devices.keys()) {
      const strings = [...this.site.strings.values()].filter(({ source }) => source?.device === id);
      if (strings.length === 0 || this.underWay.has(id)) continue;
      const weather = Promise.all(strings.map((string) => polls.get(string.weather)));
      this.underWay.set(
        id,
        this.readStrings(id, strings, weather).finally(() => this.underWay.delete(id)),
      );
    }
  }

  private async readStrings(id: string, strings: SiteString[], weatherPolled: Promise<unknown>): Promise<void> {
    const device = this.devices.get(id) as PolledDevice;
    const report = await device.poll();
    const time = Date.now();
    const patience = Math.min(WEATHER_MAX_AGE_MS, 500 * this.site.pollSeconds);
    await Promise.race([weatherPolled, sleep(patience, null, { ref: false })]);
    if (!this.timer) return;
    await this.record(strings.map((string) => this.observe(string, id, report, time)));
  }

  private observe(string: SiteString, device: string, report: DeviceReport | null, time: number): Observation {
    const weather = string.weather === null ? null : this.devices.get(string.weather)?.recent(WEATHER_MAX_AGE_MS);
    const input = report?.inputs.find((candidate) => candidate.input === string.source?.input);
    let whyMissing: string | undefined;
    if (!report) whyMissing = `the device "${device}" does not answer`;
    else if (!input) whyMissing = `the device "${device}" reports no input ${string.source?.input}`;
    return {
      sample: {
        kind: 'reading',
        time,
        string: string.id,
        voltage: input?.voltage ?? null,
        current: input?.current ?? null,
        irradiance: weather?.irradiance ?? null,
        moduleTemp: weather?.moduleTemp ?? null,
        ambientTemp: weather?.ambientTemp ?? null,
        windSpeed: weather?.windSpeed ?? null,
        label: null,
      },
      inverterState: report?.state,
      whyMissing,
    };
  }
}
