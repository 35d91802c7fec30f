import type { IvPoint } from '../samples.ts';
import {
  BLOCK_BYTES,
  COMMANDS,
  COUNTS_PER_AMP,
  COUNTS_PER_VOLT,
  HELLO_REPLY,
  LEADS_NOT_CONNECTED,
  POINT_COUNT,
  SCAN_ACCEPTED,
  SHORTEST_SETUP_REPLY,
} from '../tracers/prova-210-protocol.ts';
import { type Emulator, listenOnLoopback } from './loopback-server.ts';

/** Where a load that draws this current settles, coming from open circuit. The curve runs from Isc to Voc. */
function voltageAt(curve: IvPoint[], current: number): number {
  const index = curve.findLastIndex((point) => point.current >= current);
  if (index < 0) return 0;
  const [left, right] = [curve[index], curve[index + 1]];
  if (!right) return left.voltage;
  return left.voltage + ((right.voltage - left.voltage) * (left.current - current)) / (left.current - right.current);
}

/** The tester raises the current in equal steps, so the flat part of a curve gets few points or none. */
function encodeCurveBlock(curve: IvPoint[]): Buffer {
  const isc = curve[0]?.current ?? 0;
  const points = Array.from({ length: POINT_COUNT }, (_, index) => {
    const current = (isc * (index + 1)) / POINT_COUNT;
    return { voltage: index === POINT_COUNT - 1 ? 0 : voltageAt(curve, current), current };
  });
  const powers = points.map(({ voltage, current }) => voltage * current);
  const fields = [
    voltageAt(curve, 0) * COUNTS_PER_VOLT,
    isc * COUNTS_PER_AMP,
    powers.indexOf(Math.max(...powers)),
    ...points.flatMap(({ voltage, current }) => [voltage * COUNTS_PER_VOLT, current * COUNTS_PER_AMP]),
  ];
  const block = Buffer.alloc(BLOCK_BYTES);
  for (const [index, field] of fields.entries()) block.writeUInt32BE(Math.max(Math.round(field), 0), 4 * index);
  return block;
}

/** A PROVA 210 behind a serial device server. `read` gives a dense curve from Isc to Voc, or null for loose leads. */
export function startProva210(read: () => IvPoint[] | null, port?: number): Promise<Emulator> {
  const replyTo = (received: string): Buffer | null => {
    if (received.endsWith(COMMANDS.hello)) return HELLO_REPLY;
    // What the real reply holds is not known.
    if (received.endsWith(COMMANDS.setup)) return Buffer.alloc(SHORTEST_SETUP_REPLY);
    if (!received.endsWith(COMMANDS.autoScan)) return null;
    const curve = read();
    return curve ? Buffer.concat([SCAN_ACCEPTED, encodeCurveBlock(curve)]) : LEADS_NOT_CONNECTED;
  };
  return listenOnLoopback((socket) => {
    let received = '';
    socket.on('data', (chunk: Buffer) => {
      for (const character of chunk.toString('latin1')) {
        received = (received + character).slice(-COMMANDS.setup.length);
        const reply = replyTo(received);
        if (reply) socket.write(reply);
      }
    });
  }, port);
}
