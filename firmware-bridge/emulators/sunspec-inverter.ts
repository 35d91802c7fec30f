import type { DcInput, InverterState } from '../device.ts';
import { inBlock, MPPT, MPPT_ID } from '../sunspec/input-models.ts';
import {
  COMMON,
  END_ID,
  HEADER_LENGTH,
  INVERTERS,
  MARKER,
  NOT_IMPLEMENTED,
  type NumberPoint,
  OPERATING_STATES,
} from '../sunspec/models.ts';
import type { Emulator } from './loopback-server.ts';
import { startModbusServer } from './modbus-server.ts';

export interface SimulatedInverter {
  state: InverterState;
  acPower: number | null;
  inputs: Omit<DcInput, 'input'>[];
}

const BASE = 40000;
const COMMON_LENGTH = 66;
const THREE_PHASE = { id: 103, length: 50 };
/** The offsets of signed points and scale factors, whose "not implemented" is not all ones, and of energy counters. */
const THREE_PHASE_SIGNED = [6, 13, 14, 15, 17, 18, 19, 20, 21, 22, 23, 26, 28, 30, 31, 32, 33, 34, 35, 36, 37];
const THREE_PHASE_ENERGY = [24, 25];
const MPPT_SIGNED = { fixed: [2, 3, 4, 5], block: 16 };
/** A block's name and energy counter. */
const MPPT_BLOCK_ZEROS = [1, 2, 3, 4, 5, 6, 7, 8, 12, 13];
const FINEST_EXPONENT = -3;

/** A model in which nothing is implemented yet. */
function blankModel(id: number, length: number, signed: number[], zeros: number[]): Buffer {
  const model = Buffer.alloc(2 * (HEADER_LENGTH + length), 0xff);
  for (const offset of signed) model.writeInt16BE(NOT_IMPLEMENTED.int16, 2 * offset);
  for (const offset of zeros) model.writeUInt16BE(0, 2 * offset);
  model.writeUInt16BE(id, 0);
  model.writeUInt16BE(length, 2);
  return model;
}

/** Writes values that share a scale factor. Like a real inverter, it moves that factor to keep the most digits. */
function writeScaled(model: Buffer, points: NumberPoint[], values: (number | null)[]): void {
  const finite = values.map((value) => (Number.isFinite(value) ? value : null));
  const largest = Math.max(...finite.map((value) => Math.abs(value ?? 0)));
  let exponent = FINEST_EXPONENT;
  while (largest / 10 ** exponent > 0x7fff) exponent++;
  for (const [index, { offset, type, scale }] of points.entries()) {
    const value = finite[index];
    if (scale !== undefined) model.writeInt16BE(exponent, 2 * scale);
    if (value === null) continue;
    const raw = Math.round(value / 10 ** exponent);
    model.writeInt16BE(type === 'uint16' ? Math.max(raw, 0) : raw, 2 * offset);
  }
}

function commonModel(): Buffer {
  const model = blankModel(COMMON.id, COMMON_LENGTH, [], []).fill(0, 2 * HEADER_LENGTH);
  model.write('Stringwatch (simulated)', 2 * COMMON.points.Mn.offset);
  model.write('Virtual inverter', 2 * COMMON.points.Md.offset);
  return model;
}

function inverterModel({ state, acPower }: SimulatedInverter): Buffer {
  const { W, St } = INVERTERS[THREE_PHASE.id];
  const model = blankModel(THREE_PHASE.id, THREE_PHASE.length, THREE_PHASE_SIGNED, THREE_PHASE_ENERGY);
  writeScaled(model, [W], [acPower]);
  model.writeUInt16BE(OPERATING_STATES.indexOf(state) + 1, 2 * St.offset);
  return model;
}

function mpptModel({ inputs }: SimulatedInverter): Buffer {
  const { voltage, current } = MPPT.block;
  const inEachBlock = (point: NumberPoint): NumberPoint[] => inputs.map((_, index) => inBlock(MPPT, point, index));
  const starts = inputs.map((_, index) => MPPT.firstBlock + index * MPPT.blockLength);
  const model = blankModel(
    MPPT_ID,
    MPPT.firstBlock - HEADER_LENGTH + inputs.length * MPPT.blockLength,
    [...MPPT_SIGNED.fixed, ...starts.map((start) => start + MPPT_SIGNED.block)],
    starts.flatMap((start) => MPPT_BLOCK_ZEROS.map((offset) => start + offset)),
  );
  model.writeUInt16BE(inputs.length, 2 * MPPT.fixed.count.offset);
  for (const [index, start] of starts.entries()) model.writeUInt16BE(index + 1, 2 * start);
  const [voltages, currents] = [inputs.map((input) => input.voltage), inputs.map((input) => input.current)];
  writeScaled(model, inEachBlock(voltage), voltages);
  writeScaled(model, inEachBlock(current), currents);
  return model;
}

/** The holding registers from the base address on. */
export function encodeSunspecInverter(values: SimulatedInverter): Buffer {
  return Buffer.concat([
    MARKER,
    commonModel(),
    inverterModel(values),
    mpptModel(values),
    blankModel(END_ID, 0, [], []),
  ]);
}

/** A three-phase inverter on Modbus TCP, with SunSpec models 1, 103 and 160. */
export function startSunspecInverter(read: () => SimulatedInverter, port?: number): Promise<Emulator> {
  return startModbusServer({ table: 'holding', start: BASE, read: () => encodeSunspecInverter(read()) }, port);
}
