import { resolve } from 'node:path';
import { Bus } from './bus/bus.ts';
import type { Endpoint } from './bus/link.ts';
import type { DeviceSettings, Meter, Tracer } from './device.ts';
import { DeviceError } from './device-error.ts';
import { ModbusMaster } from './modbus/master.ts';
import { keepPlausible } from './plausible.ts';
import type { Profile } from './profile.ts';
import { badSettings, resolveSettings, resolveUnit } from './settings.ts';

interface SharedBus {
  bus: Bus;
  master: ModbusMaster;
  /** "Modbus", or a tracer's profile. */
  protocol: string;
}

function addressKey(endpoint: Endpoint): string {
  return endpoint.kind === 'tcp' ? `${endpoint.host.toLowerCase()}:${endpoint.port}` : resolve(endpoint.name);
}

function lineSettings(endpoint: Endpoint): string | null {
  return endpoint.kind === 'serial' ? `${endpoint.baud} baud with parity ${endpoint.parity}` : null;
}

/** Turns a driver's unforeseen failure into a DeviceError too, so that no device can stop its caller. */
async function guarded<T>(endpoint: Endpoint, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (cause) {
    if (cause instanceof DeviceError) throw cause;
    const message = `Reading ${endpoint.name} failed unexpectedly (${String(cause)}). If it lasts, report it as a bug.`;
    throw new DeviceError('bad_reply', message, { cause });
  }
}

/**
 * Gives out meters and tracers, and owns their buses. Nothing is opened before the first poll or sweep.
 * `meter` and `tracer` throw a DeviceError with the code `bad_settings` for settings that can never work.
 */
export class DeviceHub {
  readonly #buses = new Map<string, SharedBus>();
  #closed = false;

  meter(settings: DeviceSettings): Meter {
    const { profile, endpoint, timeoutMs } = resolveSettings(settings);
    if (profile.kind !== 'meter') {
      throw badSettings(
        `${profile.name} is a tracer: it sweeps, and cannot be polled. Name it as a string's "tracer".`,
      );
    }
    const unit = resolveUnit(settings, profile, endpoint);
    const meter = profile.createMeter(this.#share(endpoint, profile).master.unit(unit, timeoutMs));
    return { poll: () => guarded(endpoint, meter.poll().then(keepPlausible)) };
  }

  tracer(settings: DeviceSettings): Tracer {
    const { profile, endpoint, timeoutMs } = resolveSettings(settings);
    if (profile.kind !== 'tracer') {
      throw badSettings(`${profile.name} is not a tracer, so it cannot sweep. Give the profile of the tracer in use.`);
    }
    const { bus } = this.#share(endpoint, profile);
    return {
      sweep: () =>
        guarded(
          endpoint,
          // Each sweep has a link of its own, so that it never reads what an earlier one left behind.
          bus.takeTurn(timeoutMs, (link) => profile.sweep(link, timeoutMs).finally(() => link.close())),
        ),
    };
  }

  /** Rejects all pending and later work with the code `closed`, and frees every port. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#buses.values()].map(({ bus }) => bus.close()));
  }

  #share(endpoint: Endpoint, profile: Profile): SharedBus {
    const protocol = profile.kind === 'meter' ? 'Modbus' : profile.name;
    const shared = this.#buses.get(addressKey(endpoint));
    if (!shared) {
      const bus = new Bus(endpoint);
      if (this.#closed) void bus.close();
      const created = { bus, master: new ModbusMaster(bus), protocol };
      this.#buses.set(addressKey(endpoint), created);
      return created;
    }
    // To a tracer, Modbus bytes are commands: unit 65 starts a PROVA's sweep.
    if (shared.protocol !== protocol) {
      throw badSettings(
        `${endpoint.name} is set for both ${shared.protocol} and ${protocol}. Give a tracer its own port.`,
      );
    }
    const [inUse, wanted] = [shared.bus.endpoint, endpoint].map(lineSettings);
    if (inUse !== wanted) {
      throw badSettings(`${endpoint.name} is set to both ${inUse} and ${wanted}. Set all devices on one bus alike.`);
    }
    return shared;
  }
}
