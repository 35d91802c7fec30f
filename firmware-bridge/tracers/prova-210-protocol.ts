// The maker publishes no protocol. These facts come from a public test rig, github.com/katherine-betz/seris-prova.
import { DeviceError } from '../device-error.ts';
import type { IvPoint } from '../samples.ts';

/** Nothing else may be sent: other commands change settings, and some erase the stored curves. */
export const COMMANDS = { hello: '%', setup: 'S0000000400\r', autoScan: 'A' } as const;

export const HELLO_REPLY = Buffer.from([0, 0, 0]);
export const SHORTEST_SETUP_REPLY = 10;
export const SCAN_ACCEPTED = Buffer.from([5, 0]);
export const LEADS_NOT_CONNECTED = Buffer.from([1]);

/** A block is Voc, Isc, the index of the maximum-power point, then each point's voltage and current: all uint32. */
export const POINT_COUNT = 150;
const HEADER_FIELDS = 3;
export const BLOCK_BYTES = 4 * (HEADER_FIELDS + 2 * POINT_COUNT);
export const COUNTS_PER_VOLT = 1000;
export const COUNTS_PER_AMP = 10_000;
const NO_VALUE = 0xffffffff;

/** Far above the tester's range. The block has no checksum, but a slipped byte throws values beyond these. */
const CEILING: IvPoint = { voltage: 1500, current: 100 };
/** How far a point may exceed the header's Voc or Isc, as when the light changes during the sweep. */
const OVERSHOOT = { factor: 1.5, voltage: 0.1, current: 0.01 };

/** The points of a whole block, from open circuit to short circuit. `name` is the tracer's, for messages. */
export function decodeCurveBlock(block: Buffer, name: string): IvPoint[] {
  const field = (index: number, countsPerUnit: number): number | null => {
    const counts = block.readUInt32BE(4 * index);
    return counts === NO_VALUE ? null : counts / countsPerUnit;
  };
  const points: IvPoint[] = [];
  for (let index = HEADER_FIELDS; index < HEADER_FIELDS + 2 * POINT_COUNT; index += 2) {
    const [voltage, current] = [field(index, COUNTS_PER_VOLT), field(index + 1, COUNTS_PER_AMP)];
    // A sweep that ended early leaves zeros, which are no point of any curve.
    if (voltage !== null && current !== null && voltage + current > 0) points.push({ voltage, current });
  }
  if (!points.some((point) => point.voltage > 0 && point.current > 0)) {
    throw new DeviceError(
      'no_curve',
      `${name} measured no power. Check the leads, and that the module is in the light.`,
    );
  }

  const [voc, isc, mppIndex] = [field(0, COUNTS_PER_VOLT), field(1, COUNTS_PER_AMP), field(2, 1)];
  const fits = (quantity: keyof IvPoint, stated: number | null): boolean => {
    const highest = Math.max(...points.map((point) => point[quantity]));
    if (Math.max(highest, stated ?? 0) > CEILING[quantity]) return false;
    return !stated || highest <= OVERSHOOT.factor * stated + OVERSHOOT[quantity];
  };
  if ((mppIndex ?? 0) >= POINT_COUNT || !fits('voltage', voc) || !fits('current', isc)) {
    throw new DeviceError(
      'bad_reply',
      `${name} sent a curve with impossible values. Check the cable, and sweep again.`,
    );
  }
  return voc ? [{ voltage: voc, current: 0 }, ...points] : points;
}
