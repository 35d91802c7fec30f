import { hasCode } from '../device-error.ts';
import { MOST_REGISTERS_PER_READ, type ModbusUnit, type RegisterSpan, type RegisterTable } from './unit.ts';

/** The registers read in one poll. */
export class RegisterImage {
  readonly #blocks: { address: number; bytes: Buffer }[] = [];

  /** The number of requests that filled it. */
  get parts(): number {
    return this.#blocks.length;
  }

  add(address: number, bytes: Buffer): void {
    this.#blocks.push({ address, bytes });
  }

  /** Null where the device refused the registers. */
  bytes({ address, count }: RegisterSpan): Buffer | null {
    for (const block of this.#blocks) {
      const start = 2 * (address - block.address);
      const end = start + 2 * count;
      if (start >= 0 && end <= block.bytes.length) return block.bytes.subarray(start, end);
    }
    return null;
  }
}

/** The shortest span that holds all of these. */
export function enclose(spans: RegisterSpan[]): RegisterSpan {
  const address = Math.min(...spans.map((span) => span.address));
  return { address, count: Math.max(...spans.map((span) => span.address + span.count)) - address };
}

function groupIntoReads(spans: RegisterSpan[]): RegisterSpan[][] {
  const groups: RegisterSpan[][] = [];
  for (const span of spans.toSorted((a, b) => a.address - b.address)) {
    const last = groups.at(-1);
    if (last && enclose([last[0], span]).count <= MOST_REGISTERS_PER_READ) last.push(span);
    else groups.push([span]);
  }
  return groups;
}

/**
 * Reads the spans in as few requests as the device allows, and never cuts one in two. A refused request is halved
 * until only the registers that the device lacks are missing.
 */
export async function readImage(unit: ModbusUnit, table: RegisterTable, spans: RegisterSpan[]): Promise<RegisterImage> {
  const image = new RegisterImage();
  const readGroup = async (group: RegisterSpan[]): Promise<void> => {
    const whole = enclose(group);
    try {
      image.add(whole.address, await unit.read(table, whole));
    } catch (error) {
      if (!hasCode(error, 'refused')) throw error;
      if (group.length === 1) return;
      const half = Math.ceil(group.length / 2);
      await readGroup(group.slice(0, half));
      await readGroup(group.slice(half));
    }
  };
  for (const group of groupIntoReads(spans)) await readGroup(group);
  return image;
}
