import { type DeviceReport, emptyReport, type Meter } from '../device.ts';
import { DeviceError } from '../device-error.ts';
import { type RegisterImage, readImage } from '../modbus/register-image.ts';
import type { ModbusUnit, RegisterSpan } from '../modbus/unit.ts';
import { NUMBER_TYPES, scaleByPowerOfTen } from '../modbus/values.ts';
import type { MappedRegister, RegisterMap } from './schema.ts';

function spanOf({ address, type }: MappedRegister): RegisterSpan {
  return { address, count: NUMBER_TYPES[type].count };
}

function decode(image: RegisterImage, register: MappedRegister): number | null {
  const bytes = image.bytes(spanOf(register));
  if (!bytes) return null;
  const raw = NUMBER_TYPES[register.type].decode(bytes);
  return register.missing.includes(raw) ? null : scaleByPowerOfTen(raw, register.exponent);
}

/** Polls any device that a register map describes. */
export function mappedMeter(map: RegisterMap, unit: ModbusUnit): Meter {
  return {
    async poll(): Promise<DeviceReport> {
      const image = await readImage(unit, map.table, Object.values(map.values).map(spanOf));
      if (image.parts === 0) {
        throw new DeviceError(
          'refused',
          `${unit.name} refuses every register of the profile ${map.name}. Check the profile and the unit.`,
        );
      }
      const values = Object.entries(map.values).map(([quantity, register]) => [quantity, decode(image, register)]);
      return { ...emptyReport(), maker: map.maker, model: map.model, ...Object.fromEntries(values) };
    },
  };
}
