import type { DeviceReport } from '../device.ts';
import type { ModbusUnit } from '../modbus/unit.ts';
import type { ModelChain } from './discovery.ts';
import { readNumbers } from './model-reader.ts';
import { HEADER_LENGTH, type NumberPoint } from './models.ts';

type Weather = Pick<DeviceReport, 'irradiance' | 'moduleTemp' | 'ambientTemp' | 'windSpeed'>;

/**
 * By model ID: the length of a block, and its points. Of model 302 only the plane of the array is read, because
 * horizontal irradiance would make a healthy tilted string look faulty.
 */
export const WEATHER_MODELS: Record<number, { blockLength: number; block: { [Key in keyof Weather]?: NumberPoint } }> =
  {
    302: { blockLength: 5, block: { irradiance: { offset: 1, type: 'uint16' } } },
    303: { blockLength: 1, block: { moduleTemp: { offset: 0, type: 'int16', exponent: -1 } } },
    307: {
      blockLength: 11,
      block: { ambientTemp: { offset: 0, type: 'int16', exponent: -1 }, windSpeed: { offset: 3, type: 'int16' } },
    },
  };

/** Each quantity comes from the first sensor that gives it. */
export async function readWeather(unit: ModbusUnit, { models }: ModelChain): Promise<Weather> {
  const weather: Weather = { irradiance: null, moduleTemp: null, ambientTemp: null, windSpeed: null };
  for (const model of models.filter(({ id }) => id in WEATHER_MODELS)) {
    const { blockLength, block } = WEATHER_MODELS[model.id];
    const points = Array.from({ length: Math.ceil(model.length / blockLength) }).flatMap((_, index) =>
      Object.entries(block).map(([quantity, point]) => ({
        ...point,
        quantity: quantity as keyof Weather,
        offset: HEADER_LENGTH + index * blockLength + point.offset,
      })),
    );
    const value = await readNumbers(unit, model, points);
    for (const point of points) weather[point.quantity] ??= value(point);
  }
  return weather;
}
