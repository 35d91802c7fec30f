import { busKey } from '../../firmware-bridge/bus/endpoint.ts';
import type { DeviceReport } from '../../firmware-bridge/device.ts';
import { badSettings, DeviceError } from '../../firmware-bridge/device-error.ts';
import type { TracerProfile } from '../../firmware-bridge/profile.ts';
import { findTracer } from '../../firmware-bridge/scan/find-tracer.ts';
import { onOwnHub, onOwnLink } from '../../firmware-bridge/scan/own-hub.ts';
import { resolveEndpoint, resolveTiming } from '../../firmware-bridge/settings.ts';
import type { DeviceEntry } from '../site/schema.ts';
import { profileOf } from '../site/sensors.ts';

/** A meter's report, null for a tracer that answers, or why there is neither. */
export type Outcome = DeviceReport | null | DeviceError;

function asOutcome(error: unknown): DeviceError {
  if (error instanceof DeviceError) return error;
  throw error;
}

/** Two USB plugs are easily swapped, and Modbus bytes would then be commands to a tracer. */
async function ruleOutTracer(device: DeviceEntry): Promise<null> {
  const tracer = await findTracer(device);
  if (!tracer) return null;
  const cure = 'No Modbus was sent to it. Are two ports swapped?';
  throw badSettings(`${device.serial ?? device.tcp} holds a tracer (${tracer.name}), not a Modbus device. ${cure}`);
}

async function greet(device: DeviceEntry, profile: TracerProfile): Promise<null> {
  const { timeoutMs } = resolveTiming(device, profile);
  await onOwnLink({ baud: profile.baud, parity: profile.parity, ...device }, (link) => profile.greet(link, timeoutMs));
  return null;
}

/** Polls each meter and greets each tracer, by device. Nothing sweeps. */
export async function pollOnce(devices: Map<string, DeviceEntry>): Promise<Map<string, Outcome>> {
  const portOf = (device: DeviceEntry): string => busKey(resolveEndpoint(device));
  const onRtu = [...devices.values()].filter(
    (device) => profileOf(device)?.kind === 'meter' && (device.serial || device.transparent),
  );
  const ports = [...new Map(onRtu.map((device) => [portOf(device), device]))];
  // Done for all ports first, so that the polls that follow see the same sky.
  const obstacles = new Map(
    await Promise.all(
      ports.map(async ([port, device]) => [port, await ruleOutTracer(device).catch(asOutcome)] as const),
    ),
  );
  return onOwnHub(async (hub) => {
    const ask = async (device: DeviceEntry): Promise<Outcome> => {
      const profile = profileOf(device);
      if (profile?.kind === 'tracer') return greet(device, profile);
      return obstacles.get(portOf(device)) ?? hub.meter(device).poll();
    };
    return new Map(
      await Promise.all([...devices].map(async ([id, device]) => [id, await ask(device).catch(asOutcome)] as const)),
    );
  });
}
