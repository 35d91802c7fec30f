import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import crc16 from 'modbus-serial/utils/crc16.js';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../testing/scratch.ts';
import { DeviceHub } from './device-hub.ts';
import { listenOnLoopback } from './emulators/loopback-server.ts';
import { dataPdu, exceptionPdu, onModbusRequest } from './emulators/modbus-server.ts';

export const PATIENTLY = { timeout: 30_000, interval: 10 };

export function closedAfterTest(resource) {
  onTestFinished(() => resource.close());
  return resource;
}

export const testHub = () => closedAfterTest(new DeviceHub());

/** Starts a program that ends with the test, or earlier through `stop`. */
export function startProgram(command, args) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
  };
  onTestFinished(stop);
  return { output: child.stdout, stop };
}

/** A pseudo-terminal whose far end is the given socat address. */
export async function serialPortTo(farEnd, path = join(scratchFolder(), 'tty')) {
  const { stop } = startProgram('socat', [farEnd, `pty,raw,echo=0,link=${path}`]);
  await vi.waitUntil(() => existsSync(path), PATIENTLY);
  return { path, unplug: stop };
}

/** Registers by address, from runs of words. */
export function registersFrom(blocks, shift = 0) {
  return new Map(
    blocks.flatMap(({ start, words }) => words.map((word, index) => [start + shift + index, word & 0xffff])),
  );
}

/** Registers by address, from their bytes. */
export function registersOf(bytes, start) {
  return registersFrom([
    { start, words: Array.from({ length: bytes.length / 2 }, (_, at) => bytes.readUInt16BE(2 * at)) },
  ]);
}

/** An RTU frame. */
export function withCrc(unit, pdu) {
  const frame = Buffer.concat([Buffer.from([unit]), Buffer.from(pdu), Buffer.alloc(2)]);
  frame.writeUInt16LE(crc16(frame.subarray(0, -2)), frame.length - 2);
  return frame;
}

/** The PDU that a device with these registers answers a read with. */
export function replyFrom(registers, pdu) {
  const words = Array.from({ length: pdu.readUInt16BE(3) }, (_, index) => registers.get(pdu.readUInt16BE(1) + index));
  if (words.includes(undefined) || words.length > 125) return exceptionPdu(pdu, 2);
  return dataPdu(pdu, Buffer.from(words.flatMap((word) => [word >> 8, word & 0xff])));
}

/**
 * A Modbus TCP device that logs its requests. `misbehave` sees each one first, and may give 'ignore', an exception
 * code, or nothing for the right answer.
 */
export async function startScriptedDevice(registers, misbehave = () => {}, port = 0) {
  const requests = [];
  const sockets = [];
  const server = await listenOnLoopback((socket) => {
    sockets.push(socket);
    onModbusRequest(socket, async (pdu, unit, reply) => {
      const [address, count] = [pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
      const request = { unit, functionCode: pdu[0], address, count };
      requests.push(request);
      const action = await misbehave({ ...request, pdu, socket, reply });
      if (action !== 'ignore') reply(action ? exceptionPdu(pdu, action) : replyFrom(registers, pdu));
    });
  }, port);
  return closedAfterTest({ ...server, requests, sockets });
}
