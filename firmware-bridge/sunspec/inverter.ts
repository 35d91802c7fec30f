import type { DcInput, InverterState } from '../device.ts';
import type { ModbusUnit } from '../modbus/unit.ts';
import type { ModelLocation } from './discovery.ts';
import { readNumbers } from './model-reader.ts';
import { HEADER_LENGTH, INVERTERS, inMpptBlock, MPPT, OPERATING_STATES } from './models.ts';

type OperatingPoint = Omit<DcInput, 'input'>;

/** W. Above what an idle inverter's own meter shows. */
const SURELY_FEEDING = 20;
/** V. Below this, power over voltage is mostly rounding. */
const LOWEST_DIVISOR = 10;

/** Some devices give power in place of current. */
function operatingPoint(voltage: number | null, current: number | null, power: number | null): OperatingPoint {
  if (current !== null || power === null || voltage === null || voltage < LOWEST_DIVISOR) return { voltage, current };
  return { voltage, current: Math.round((1000 * power) / voltage) / 1000 };
}

export interface InverterValues {
  state: InverterState | null;
  acPower: number | null;
  /** All inputs together. */
  dcTotal: OperatingPoint;
}

/** Models 101 to 103 and 111 to 113. */
export async function readInverter(unit: ModbusUnit, model: ModelLocation): Promise<InverterValues> {
  const points = INVERTERS[model.id];
  const value = await readNumbers(unit, model, Object.values(points));
  const acPower = value(points.W);
  // A Solren PVI85 reads 0 A while it feeds 36 kW. Such a zero is an unfilled register, not an open string.
  const filled = (dc: number | null): number | null => (dc === 0 && (acPower ?? 0) > SURELY_FEEDING ? null : dc);
  return {
    state: OPERATING_STATES[(value(points.St) ?? 0) - 1] ?? null,
    acPower,
    dcTotal: operatingPoint(filled(value(points.DCV)), filled(value(points.DCA)), filled(value(points.DCW))),
  };
}

/** Model 160. Inputs are numbered by position, so one that has no values keeps its place. */
export async function readMpptInputs(unit: ModbusUnit, model: ModelLocation): Promise<OperatingPoint[]> {
  const { DCV, DCA, DCW } = MPPT.blockPoints;
  const blockCount = Math.floor((HEADER_LENGTH + model.length - MPPT.firstBlock) / MPPT.blockLength);
  const blocks = Array.from({ length: blockCount }, (_, index) =>
    [DCV, DCA, DCW].map((point) => inMpptBlock(point, index)),
  );
  const value = await readNumbers(unit, model, [MPPT.points.N, ...blocks.flat()]);
  return blocks
    .slice(0, value(MPPT.points.N) || blockCount)
    .map(([voltage, current, power]) => operatingPoint(value(voltage), value(current), value(power)));
}
