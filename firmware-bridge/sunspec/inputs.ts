import type { DcInput, DeviceAlarm } from '../device.ts';
import { DeviceError } from '../device-error.ts';
import type { ModbusUnit } from '../modbus/unit.ts';
import { NUMBER_TYPES } from '../modbus/values.ts';
import { alarmsIn } from './alarms.ts';
import { findModel, type ModelChain, type ModelLocation } from './discovery.ts';
import { DER_DC_ID, INPUT_MODELS, type InputModel, inBlock, MPPT_ID } from './input-models.ts';
import { type ModelValues, readNumbers } from './model-reader.ts';
import { HEADER_LENGTH, OPERATING_STATES } from './models.ts';

export type OperatingPoint = Omit<DcInput, 'input'>;

/** V. Below this, power over voltage is mostly rounding. */
const LOWEST_DIVISOR = 10;
const PV_PORT = 0;
const PORT_ERROR = 3;

/** Some devices give power in place of current. */
export function operatingPoint(voltage: number | null, current: number | null, power: number | null): OperatingPoint {
  if (current !== null || power === null || voltage === null || voltage < LOWEST_DIVISOR) return { voltage, current };
  return { voltage, current: Math.round((1000 * power) / voltage) / 1000 };
}

/** In the order that numbers their inputs: an inverter's own, then a combiner's. 714 would only repeat 160. */
export function inputModelsOf(chain: ModelChain): ModelLocation[] {
  const own = findModel(chain, MPPT_ID) ? MPPT_ID : DER_DC_ID;
  const combiners = chain.models.filter(({ id }) => id in INPUT_MODELS && id !== MPPT_ID && id !== DER_DC_ID);
  return [...chain.models.filter(({ id }) => id === own), ...combiners];
}

interface Blocks {
  blocks: Partial<InputModel['block']>[];
  value: ModelValues;
}

async function readBlocksAs(unit: ModbusUnit, model: ModelLocation, layout: InputModel): Promise<Blocks> {
  const fitting = Object.entries(layout.block).filter(
    ([, { offset, type }]) => offset + NUMBER_TYPES[type].count <= layout.blockLength,
  );
  const length = Math.floor((HEADER_LENGTH + model.length - layout.firstBlock) / layout.blockLength);
  const blocks = Array.from({ length }, (_, index) =>
    Object.fromEntries(fitting.map(([name, point]) => [name, inBlock(layout, point, index)])),
  );
  const value = await readNumbers(unit, model, [layout.fixed, ...blocks].flatMap(Object.values));
  return { blocks: blocks.slice(0, value(layout.fixed.count) || length), value };
}

/** Blocks are not always as long as the standard says: a Solren PVI85's have 13 registers in place of 14. */
async function readBlocks(unit: ModbusUnit, model: ModelLocation): Promise<Blocks> {
  const layout = INPUT_MODELS[model.id];
  const standard = await readBlocksAs(unit, model, layout);
  const count = standard.value(layout.fixed.count) ?? 0;
  const room = Math.max(HEADER_LENGTH + model.length - layout.firstBlock, 0);
  const isWhole = room % layout.blockLength === 0;
  if (isWhole && count <= room / layout.blockLength) return standard;
  const blockLength = room / count;
  if (Number.isInteger(blockLength) && blockLength > layout.block.current.offset) {
    return readBlocksAs(unit, model, { ...layout, blockLength });
  }
  // A spare register pads some models to an even length.
  if (room % layout.blockLength <= 1) return standard;
  throw new DeviceError(
    'unsupported',
    `${unit.name} has a SunSpec model ${model.id} of length ${model.length}, which does not fit its ${count} inputs. Check for newer firmware.`,
  );
}

export interface InputValues {
  inputs: DcInput[];
  alarms: DeviceAlarm[];
  /** Whether any input is held away from its maximum power. */
  throttled: boolean;
}

/** Inputs are numbered by position, so one that has no values, or is a battery's, leaves the others their numbers. */
export async function readInputs(unit: ModbusUnit, models: ModelLocation[]): Promise<InputValues> {
  const values: InputValues = { inputs: [], alarms: [], throttled: false };
  let input = 0;
  for (const model of models) {
    const { fixed, alarmBits } = INPUT_MODELS[model.id];
    const { blocks, value } = await readBlocks(unit, model);
    values.alarms.push(...alarmsIn(value(fixed.events), alarmBits));
    for (const block of blocks) {
      input++;
      if ((value(block.portType) ?? PV_PORT) !== PV_PORT) continue;
      const voltage = value(block.voltage) ?? value(fixed.voltage);
      values.inputs.push({ input, ...operatingPoint(voltage, value(block.current), value(block.power)) });
      const state = OPERATING_STATES[(value(block.state) ?? 0) - 1];
      const alarms = alarmsIn(value(block.events), alarmBits, input);
      const hasFailed = state === 'fault' || value(block.portStatus) === PORT_ERROR;
      values.alarms.push(...(hasFailed && alarms.length === 0 ? [{ kind: 'other' as const, input }] : alarms));
      values.throttled ||= state === 'throttled';
    }
  }
  return values;
}
