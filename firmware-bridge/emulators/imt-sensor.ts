import type { Emulator } from './loopback-server.ts';
import { startModbusServer } from './modbus-server.ts';

export interface SensorValues {
  irradiance: number;
  moduleTemp: number;
}

/** Input registers, in tenths of W/m² and °C. The others read 0, as without an anemometer or an external probe. */
const REGISTERS = { irradiance: 0, cellTemp: 7, count: 9 };

function encode({ irradiance, moduleTemp }: SensorValues): Buffer {
  const registers = Buffer.alloc(2 * REGISTERS.count);
  registers.writeUInt16BE(Math.round(10 * Math.max(irradiance, 0)), 2 * REGISTERS.irradiance);
  registers.writeInt16BE(Math.round(10 * moduleTemp), 2 * REGISTERS.cellTemp);
  return registers;
}

/** An IMT Si-RS485 behind a Modbus TCP gateway. */
export function startImtSensor(read: () => SensorValues, port?: number): Promise<Emulator> {
  return startModbusServer({ table: 'input', start: 0, read: () => encode(read()) }, port);
}
