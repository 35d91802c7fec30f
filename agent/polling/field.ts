import type { Logger } from 'pino';
import { DeviceHub } from '../../firmware-bridge/device-hub.ts';
import { findProfile } from '../../firmware-bridge/profiles.ts';
import type { Site } from '../site/site.ts';
import { Health } from './health.ts';
import { PolledDevice } from './polled-device.ts';
import { Poller, type Recorder } from './poller.ts';
import type { Sweeper } from './sweeper.ts';
import { wireSweepers } from './wire-sweepers.ts';

/** The site's devices, and the jobs that read them. */
export interface Field {
  /** By device. */
  health: Map<string, Health>;
  /** By string. */
  sweepers: Map<string, Sweeper>;
  start(): void;
  stop(): Promise<void>;
}

/** Opens nothing yet: a device that is absent now is found whenever it appears. */
export function wireField(site: Site, record: Recorder, log: Logger): Field {
  const hub = new DeviceHub();
  const healths = new Map<string, Health>();
  const meters = new Map<string, PolledDevice>();
  for (const [id, device] of site.devices) {
    const health = new Health(`The device "${id}"`, log);
    healths.set(id, health);
    if (findProfile(device.profile)?.kind === 'meter') meters.set(id, new PolledDevice(hub.meter(device), health));
  }
  const sweepers = wireSweepers(site, { hub, meters, healths, record });
  const jobs = [new Poller(site, meters, record), ...sweepers.values()];
  return {
    health: healths,
    sweepers,
    start() {
      for (const job of jobs) job.start();
    },
    async stop() {
      await Promise.all([...jobs.map((job) => job.stop()), hub.close()]);
    },
  };
}
