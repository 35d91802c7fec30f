import type { DeviceAlarm, InverterState } from '../device.ts';
import type { ModbusUnit } from '../modbus/unit.ts';
import { alarmsIn, INVERTER_ALARMS } from './alarms.ts';
import { findModel, type ModelChain, type ModelLocation } from './discovery.ts';
import { type OperatingPoint, operatingPoint } from './inputs.ts';
import { readNumbers } from './model-reader.ts';
import { DER_AC, INVERTERS, OPERATING_STATES } from './models.ts';

/** W. Above what an idle inverter's own meter shows. */
const SURELY_FEEDING = 20;
const OFF_OR_ON: InverterState[] = ['off', 'running'];

export interface InverterValues {
  state: InverterState | null;
  acPower: number | null;
  alarms: DeviceAlarm[];
  /** All inputs together. */
  dcTotal?: OperatingPoint;
}

/** Models 101 to 103 and 111 to 113. */
async function readClassic(unit: ModbusUnit, model: ModelLocation): Promise<InverterValues> {
  const points = INVERTERS[model.id];
  const value = await readNumbers(unit, model, Object.values(points));
  const acPower = value(points.W);
  // A Solren PVI85 reads 0 A while it feeds 36 kW. Such a zero is an unfilled register, not an open string.
  const filled = (dc: number | null): number | null => (dc === 0 && (acPower ?? 0) > SURELY_FEEDING ? null : dc);
  return {
    state: OPERATING_STATES[(value(points.St) ?? 0) - 1] ?? null,
    acPower,
    alarms: alarmsIn(value(points.Evt1), INVERTER_ALARMS),
    dcTotal: operatingPoint(filled(value(points.DCV)), filled(value(points.DCA)), filled(value(points.DCW))),
  };
}

async function readDerAc(unit: ModbusUnit, model: ModelLocation): Promise<InverterValues> {
  const { St, InvSt, Alrm, W, ThrotPct } = DER_AC.points;
  const value = await readNumbers(unit, model, Object.values(DER_AC.points));
  const state = OPERATING_STATES[value(InvSt) ?? -1] ?? OFF_OR_ON[value(St) ?? -1] ?? null;
  const throttling = value(ThrotPct) ?? 0;
  return {
    state: state === 'running' && throttling > 0 && throttling <= 100 ? 'throttled' : state,
    acPower: value(W),
    alarms: alarmsIn(value(Alrm), INVERTER_ALARMS),
  };
}

/** A device may have both an older inverter model and 701, and fill either. */
export async function readInverter(unit: ModbusUnit, chain: ModelChain): Promise<InverterValues> {
  const [classicModel, derModel] = [chain.models.find(({ id }) => id in INVERTERS), findModel(chain, DER_AC.id)];
  const der = derModel && (await readDerAc(unit, derModel));
  const classic = classicModel && (await readClassic(unit, classicModel));
  return {
    state: (classic?.state === 'running' && der?.state === 'throttled' ? null : classic?.state) ?? der?.state ?? null,
    acPower: classic?.acPower ?? der?.acPower ?? null,
    alarms: [...(classic?.alarms ?? []), ...(der?.alarms ?? [])],
    dcTotal: classic?.dcTotal,
  };
}
