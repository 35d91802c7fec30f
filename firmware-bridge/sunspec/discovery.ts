// SunSpec Device Information Model Specification 1.2.1: a marker, then a chain of models, each with an ID and a length.
import { DeviceError, hasCode } from '../device-error.ts';
import type { ModbusUnit } from '../modbus/unit.ts';
import type { Identification } from '../profile.ts';
import { END_ID, HEADER_LENGTH, MARKER } from './models.ts';

export interface ModelLocation {
  id: number;
  /** Of its ID register. */
  address: number;
  length: number;
}

export interface ModelChain {
  base: number;
  models: ModelLocation[];
  /** Where the chain stops without its end marker, so that more models may lie beyond. */
  openEnd: number | null;
}

const BASES = [40000, 0, 50000];
const MARKER_LENGTH = MARKER.length / 2;
const ADDRESS_SPACE = 0x10000;
/** Real devices have a few dozen. This ends the walk through registers that are no chain. */
const MOST_MODELS = 256;
const TRIES_AT_A_NEW_END = 6;

/** A device may refuse registers that it lacks, ignore the request, or report a failure. Those come back as errors. */
async function probe(unit: ModbusUnit, address: number, count: number): Promise<Buffer | DeviceError> {
  try {
    return await unit.read('holding', { address, count });
  } catch (error) {
    if (hasCode(error, 'refused', 'timeout', 'device_failure')) return error;
    throw error;
  }
}

async function findBase(unit: ModbusUnit, knownBase?: number): Promise<number> {
  let passingFailure: DeviceError | undefined;
  for (const base of new Set([knownBase ?? BASES[0], ...BASES])) {
    const reply = await probe(unit, base, MARKER_LENGTH);
    if (reply instanceof DeviceError) {
      // Asleep, most likely. Asking elsewhere would only hold up the bus.
      if (reply.retryable && base === knownBase) throw reply;
      if (reply.retryable) passingFailure ??= reply;
    } else if (reply.equals(MARKER)) return base;
  }
  throw (
    passingFailure ??
    new DeviceError(
      'unsupported',
      `${unit.name} has no SunSpec marker at ${BASES.join(', ')}. Enable SunSpec on the device, and check the unit.`,
    )
  );
}

/**
 * Null where there are no registers. A chain cut short would pass a sum of inputs off as input 1, so a silence
 * counts only when it is repeated while the device goes on answering at its base.
 */
async function readHeader(
  unit: ModbusUnit,
  address: number,
  base: number,
  tries: number,
): Promise<ModelLocation | null> {
  let header = await probe(unit, address, HEADER_LENGTH);
  if (header instanceof DeviceError) {
    // Some devices have the end marker, but not the length after it.
    const id = await probe(unit, address, 1);
    if (!(id instanceof DeviceError) && id.readUInt16BE() === END_ID) return { id: END_ID, address, length: 0 };
    for (let tried = 0; tried < tries && header instanceof DeviceError; tried++) {
      await unit.read('holding', { address: base, count: MARKER_LENGTH });
      header = await probe(unit, address, HEADER_LENGTH);
      if (hasCode(header, 'refused')) return null;
    }
    if (header instanceof DeviceError) {
      if (id instanceof DeviceError) return null;
      throw header;
    }
  }
  return { id: header.readUInt16BE(0), address, length: header.readUInt16BE(2) };
}

/** Finds the device's models. Reads only their headers, so unreadable registers inside a model do no harm. */
export async function discoverModels(unit: ModbusUnit, known?: ModelChain): Promise<ModelChain> {
  const base = await findBase(unit, known?.base);
  const models: ModelLocation[] = [];
  let address = base + MARKER_LENGTH;
  while (address + HEADER_LENGTH <= ADDRESS_SPACE && models.length < MOST_MODELS) {
    const model = await readHeader(unit, address, base, address === known?.openEnd ? 1 : TRIES_AT_A_NEW_END);
    if (model?.id === END_ID) return { base, models, openEnd: null };
    // No model has ID 0: this is a device that reads as zeros beyond its map.
    if (model === null || model.id === 0) break;
    address += HEADER_LENGTH + model.length;
    if (address <= ADDRESS_SPACE) models.push(model);
  }
  return { base, models, openEnd: address };
}

export async function identifySunspec(unit: ModbusUnit): Promise<Identification> {
  try {
    return { match: 'certain', reason: `it has the SunSpec marker at ${await findBase(unit)}` };
  } catch (error) {
    if (!hasCode(error, 'unsupported')) throw error;
    return { match: 'no', reason: 'it has no SunSpec marker' };
  }
}

export function findModel({ models }: ModelChain, wanted: number): ModelLocation | undefined {
  return models.find(({ id }) => id === wanted);
}
