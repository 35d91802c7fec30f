import { type DeviceReport, distinctAlarms, INVERTER_STATES, type InverterState, type Meter } from '../device.ts';
import { badSettings, DeviceError } from '../device-error.ts';
import { type RegisterImage, readImage } from '../modbus/register-image.ts';
import type { ModbusUnit, RegisterSpan } from '../modbus/unit.ts';
import { decodeText } from '../modbus/values.ts';
import type { MeterOptions } from '../profile.ts';
import { decode, holds, type InputRegisters, inputRegisters, spanOf } from './registers.ts';
import type { MappedRegister, RegisterMap } from './schema.ts';

/** What a device says of itself, and which requests it refuses, is asked anew after this many polls. */
const POLLS_PER_SURVEY = 30;

interface Survey {
  modelName: string | null;
  inputs: InputRegisters[];
  refused: Set<string>;
  polls: number;
}

export interface MappedReading {
  report: DeviceReport;
  /** As the device gives it. */
  modelName: string | null;
  /** Whether its status register, if it has one, holds a code that the profile lists. */
  hasListedState: boolean;
}

function shifted(unit: ModbusUnit, offset: number): ModbusUnit {
  return {
    ...unit,
    read: async (table, { address, count }) => {
      if (address + offset >= 0) return unit.read(table, { address: address + offset, count });
      throw badSettings(`An address offset of ${offset} puts register ${address} below 0. Remove the offset.`);
    },
  };
}

/** Polls any device that a register map describes. */
export class MappedMeter implements Meter {
  readonly #map: RegisterMap;
  readonly #unit: ModbusUnit;
  readonly #values: RegisterMap['values'];
  #survey: Survey | undefined;

  constructor(map: RegisterMap, unit: ModbusUnit, { addressOffset = 0, probe }: MeterOptions) {
    const { probeTemp, ...values } = map.values;
    this.#map = map;
    this.#unit = shifted(unit, addressOffset);
    this.#values = probe ? { ...values, [probe === 'module' ? 'moduleTemp' : 'ambientTemp']: probeTemp } : values;
  }

  async poll(): Promise<DeviceReport> {
    return (await this.read()).report;
  }

  async read(): Promise<MappedReading> {
    const known = this.#survey;
    // Kept only if this poll succeeds: a device that has failed may come back as another.
    this.#survey = undefined;
    const survey = known && known.polls < POLLS_PER_SURVEY ? known : await this.#takeSurvey();
    const reading = this.#decode(await this.#readValues(survey), survey);
    this.#survey = { ...survey, polls: survey.polls + 1 };
    return reading;
  }

  #readImage(spans: RegisterSpan[], refused?: Set<string>): Promise<RegisterImage> {
    return readImage(this.#unit, this.#map.table, spans, { mostRegisters: this.#map.mostRegistersPerRead, refused });
  }

  async #takeSurvey(): Promise<Survey> {
    const { modelName, inputCount } = this.#map;
    const image = await this.#readImage([modelName ?? [], inputCount ? spanOf(inputCount) : []].flat());
    return {
      modelName: modelName ? decodeText(image.bytes(modelName)) : null,
      inputs: inputRegisters(this.#map).slice(0, decode(this.#map, image, inputCount) || undefined),
      refused: new Set(),
      polls: 0,
    };
  }

  async #readValues({ inputs, refused }: Survey): Promise<RegisterImage> {
    const { name, state, throttledWhen, alarms, refuseWhen } = this.#map;
    const measurements: MappedRegister[] = [this.#values, ...inputs].flatMap(Object.values).filter(Boolean);
    const flags = [state ?? [], throttledWhen ?? [], alarms, refuseWhen].flat();
    const image = await this.#readImage([...measurements, ...flags].map(spanOf), refused);
    if (!measurements.some((register) => image.bytes(spanOf(register)))) {
      const cure = 'Check the profile and the unit.';
      throw new DeviceError('refused', `${this.#unit.name} refuses every register of the profile ${name}. ${cure}`);
    }
    const sign = refuseWhen.find((condition) => holds(this.#map, image, condition));
    if (sign)
      throw new DeviceError('unsupported', `${this.#unit.name} does not fit the profile ${name}: ${sign.because}`);
    return image;
  }

  #decode(image: RegisterImage, { modelName, inputs }: Survey): MappedReading {
    const map = this.#map;
    const value = (register?: MappedRegister): number | null => decode(map, image, register);
    const status = value(map.state);
    const code = status !== null && map.state?.mask !== undefined ? status & map.state.mask : status;
    const listed = INVERTER_STATES.find((name) => code !== null && map.state?.codes[name]?.includes(code));
    const state: InverterState | null = listed ?? (code === null ? null : map.state?.otherwise) ?? null;
    const isThrottled = (state ?? 'running') === 'running' && map.throttledWhen && holds(map, image, map.throttledWhen);
    const raised = map.alarms.filter((alarm) => holds(map, image, alarm));
    const report: DeviceReport = {
      maker: map.maker,
      model: modelName ?? map.model,
      state: isThrottled ? 'throttled' : state,
      acPower: value(this.#values.acPower),
      inputs: inputs.map(({ voltage, current }, index) => ({
        input: index + 1,
        voltage: value(voltage),
        current: value(current),
      })),
      irradiance: value(this.#values.irradiance),
      moduleTemp: value(this.#values.moduleTemp),
      ambientTemp: value(this.#values.ambientTemp),
      windSpeed: value(this.#values.windSpeed),
      alarms: distinctAlarms(raised.map(({ kind }) => ({ kind, input: null }))),
    };
    return { report, modelName, hasListedState: !map.state || listed !== undefined };
  }
}
