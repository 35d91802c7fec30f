// The requests that find units. They are built here, byte by byte, because they may still reach a tracer that slept
// through its greeting. Framing: Modbus over Serial Line 1.02, and the MBAP header of the TCP implementation guide.
import { crc16 } from '../modbus/rtu-frames.ts';

/** The PROVA 210's hello, scan, commit, memory read, write and manual scan. */
export const TRACER_COMMAND_BYTES = [...Buffer.from('%ARSWs')];

export type Framing = 'rtu' | 'tcp';

/** Reads only: SunSpec's marker, and the first input register. Most devices answer or refuse either. */
export const PROBES = [
  { functionCode: 3, address: 40000, count: 2 },
  { functionCode: 4, address: 0, count: 1 },
];
export type Probe = (typeof PROBES)[number];

const EXCEPTION_FLAG = 0x80;
const MBAP_BYTES = 6;
/** Unit, function, and byte count or exception code. */
const REPLY_HEAD_BYTES = 3;
const CRC_BYTES = 2;
const MOST_DATA_BYTES = 32;

/** Where the CRC would hold a tracer command, the read is made longer until it does not. */
export function probeFrame(framing: Framing, unit: number, { functionCode, address, count }: Probe): Buffer {
  if (TRACER_COMMAND_BYTES.includes(unit)) throw new RangeError(`Unit ${unit} is a tracer command.`);
  const body = Buffer.from([unit, functionCode, address >> 8, address & 0xff, 0, count]);
  if (framing === 'tcp') return Buffer.concat([Buffer.from([functionCode, unit, 0, 0, 0, body.length]), body]);
  const crc = crc16(body);
  const frame = Buffer.concat([body, Buffer.from([crc & 0xff, crc >> 8])]);
  if (!frame.some((byte) => TRACER_COMMAND_BYTES.includes(byte))) return frame;
  return probeFrame(framing, unit, { functionCode, address, count: count + 1 });
}

export interface ProbeReply {
  unit: number;
  functionCode: number;
  /** Null for data. */
  exception: number | null;
}

function replyAt(framing: Framing, bytes: Buffer): { reply: ProbeReply; length: number } | null {
  const [unit, flagged, third] = bytes.subarray(framing === 'tcp' ? MBAP_BYTES : 0);
  const [functionCode, isException] = [flagged & ~EXCEPTION_FLAG, flagged >= EXCEPTION_FLAG];
  const isData = !isException && third > 0 && third % 2 === 0 && third <= MOST_DATA_BYTES;
  if (!(isException || isData) || !PROBES.some((probe) => probe.functionCode === functionCode)) return null;
  const bodyBytes = REPLY_HEAD_BYTES + (isData ? third : 0);
  const length = bodyBytes + (framing === 'tcp' ? MBAP_BYTES : CRC_BYTES);
  if (length > bytes.length) return null;
  const isIntact = framing === 'tcp' ? bytes.readUInt32BE(2) === bodyBytes : crc16(bytes.subarray(0, length)) === 0;
  // Some devices put their own unit in the reply. The transaction ID says which one was asked.
  const asked = framing === 'tcp' ? bytes[1] : unit;
  return isIntact ? { reply: { unit: asked, functionCode, exception: isException ? third : null }, length } : null;
}

/** The intact replies among echoes and noise, and the bytes at the end that may yet become one. */
export function takeReplies(framing: Framing, heard: Buffer): { replies: ProbeReply[]; rest: Buffer } {
  const replies: ProbeReply[] = [];
  let end = 0;
  for (let start = 0; start < heard.length; start = Math.max(start + 1, end)) {
    const found = replyAt(framing, heard.subarray(start));
    if (!found) continue;
    replies.push(found.reply);
    end = start + found.length;
  }
  return { replies, rest: heard.subarray(end).subarray(-(MBAP_BYTES + REPLY_HEAD_BYTES + MOST_DATA_BYTES)) };
}
