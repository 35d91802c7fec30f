import { closedAfterTest, replyFrom } from '../devices.fixture.ts';
import { listenOnLoopback } from '../emulators/loopback-server.ts';
import { encodeSunspecInverter } from '../emulators/sunspec-inverter.ts';
import { crc16, sortTraffic } from '../modbus/rtu-frames.ts';

export function rtuFrame(unit, pdu) {
  const body = Buffer.from([unit, ...pdu]);
  return Buffer.from([...body, crc16(body) & 0xff, crc16(body) >> 8]);
}

/** Units, as their registers by function code. */
export const SENSOR_UNIT = { 4: new Map([9128, 0, 0, 0, 0, 0, 0, 452, 0].entries()) };

export function inverterUnit(inputs) {
  const bytes = encodeSunspecInverter({ state: 'running', acPower: 4000, inputs });
  return { 3: new Map(Array.from({ length: bytes.length / 2 }, (_, at) => [40000 + at, bytes.readUInt16BE(2 * at)])) };
}

/** An RS-485 bus behind a transparent gateway. `unitAt` gives the unit that hears a request, if there is one. */
export async function startRtuBus(unitAt, { echoes = false, delayMs = 0 } = {}) {
  const [chunks, sockets] = [[], []];
  const server = await listenOnLoopback((socket) => {
    sockets.push(socket);
    socket.on('data', (chunk) => {
      chunks.push(chunk);
      if (echoes) socket.write(chunk);
      for (const request of sortTraffic(chunk).requests) {
        const [unit, pdu] = [unitAt(request[0]), request.subarray(1, -2)];
        if (unit)
          setTimeout(() => socket.write(rtuFrame(request[0], replyFrom(unit[pdu[0]] ?? new Map(), pdu))), delayMs);
      }
    });
  });
  /** Another master asks unit 9 for a register. */
  const interject = () => sockets.at(-1)?.write(rtuFrame(9, [3, 0, 0, 0, 1]));
  return closedAfterTest({ ...server, interject, heard: () => Buffer.concat(chunks) });
}
