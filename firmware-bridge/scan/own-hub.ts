import { setTimeout as sleep } from 'node:timers/promises';
import type { Link } from '../bus/link.ts';
import type { LinkSettings } from '../device.ts';
import { DeviceHub } from '../device-hub.ts';

/** A device that takes one client needs a moment to notice that the last one has gone. */
const HANG_UP_MS = 100;

/** A hub keeps a port's line settings, so each try at others needs a hub of its own. */
export async function onOwnHub<T>(work: (hub: DeviceHub) => Promise<T>): Promise<T> {
  const hub = new DeviceHub();
  try {
    return await work(hub);
  } finally {
    await hub.close();
    await sleep(HANG_UP_MS);
  }
}

export function onOwnLink<T>(settings: LinkSettings, work: (link: Link) => Promise<T>): Promise<T> {
  return onOwnHub((hub) => hub.takeTurn(settings, work));
}
