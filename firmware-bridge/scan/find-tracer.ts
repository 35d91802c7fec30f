// To a tracer, Modbus bytes are commands. This runs before any of them goes to a port that might hold one.
import { pause } from '../bus/deadline.ts';
import type { Link } from '../bus/link.ts';
import type { LinkSettings } from '../device.ts';
import { hasCode } from '../device-error.ts';
import { OtherMaster } from '../modbus/other-master.ts';
import type { TracerProfile } from '../profile.ts';
import { resolveEndpoint, resolveTiming } from '../settings.ts';
import { LINES } from '../tracers/iv-swinger-2-protocol.ts';
import { IV_SWINGER_2, PROVA_210 } from '../tracers/profiles.ts';
import { COMMANDS } from '../tracers/prova-210-protocol.ts';
import { onOwnLink } from './own-hub.ts';

/** Time for three hellos. */
const PROVA_MS = 1500;
const ECHO_MS = 700;
/** Opening a USB port restarts an Arduino, which then takes up to this long to speak. */
const BOOT_MS = 2500;
const SWINGER_SIGNS = [LINES.banner, `${LINES.ready}\r\n`, LINES.waiting, LINES.echo];
const MOST_CHARACTERS_KEPT = 4096;

/** An IV Swinger that has just restarted speaks first. One that is already running echoes any line. */
async function hearsSwinger(link: Link, ms: number, line = ''): Promise<boolean> {
  let heard = '';
  link.transport.stream.on('data', (chunk: Buffer) => {
    heard = (heard + chunk.toString('latin1')).slice(-MOST_CHARACTERS_KEPT);
  });
  if (line) link.transport.stream.write(line);
  await pause(ms, link.signal);
  return SWINGER_SIGNS.some((sign) => heard.includes(sign));
}

async function hearsProva(link: Link): Promise<boolean> {
  try {
    await PROVA_210.greet(link, PROVA_MS);
    return true;
  } catch (error) {
    if (hasCode(error, 'timeout', 'bad_reply')) return false;
    throw error;
  }
}

/**
 * The tracer on a port, or null. It listens first, and rejects with `bus_busy`, having sent nothing, if it hears
 * another master. Then it sends "%", the PROVA's hello, and only if that goes unanswered a line feed.
 */
export async function findTracer({ tcp, serial, listenSeconds }: LinkSettings): Promise<TracerProfile | null> {
  const { listenMs } = resolveTiming({ listenSeconds });
  const steps: [TracerProfile, (link: Link) => Promise<boolean>][] = [
    [IV_SWINGER_2, (link) => hearsSwinger(link, serial ? Math.max(listenMs, BOOT_MS) : listenMs)],
    [PROVA_210, hearsProva],
    [IV_SWINGER_2, (link) => hearsSwinger(link, ECHO_MS, `${COMMANDS.hello}\n`)],
  ];
  const otherMaster = new OtherMaster(resolveEndpoint({ tcp, serial }));
  for (const [profile, hears] of steps) {
    const attempt = (): Promise<boolean> =>
      onOwnLink({ tcp, serial, baud: profile.baud, parity: profile.parity }, async (link) => {
        await otherMaster.listen(link, 0);
        return hears(link);
      });
    // A Modbus TCP device may hang up on silence, or on bytes that are no request. One hang-up can be chance.
    const unlessHungUp = (error: unknown): null => {
      if (tcp && hasCode(error, 'disconnected')) return null;
      throw error;
    };
    if ((await attempt().catch(unlessHungUp)) ?? (await attempt().catch(unlessHungUp))) return profile;
    otherMaster.throwIfPresent(listenMs);
  }
  return null;
}
