import { createRequire } from 'node:module';
import type { ModbusRTU } from 'modbus-serial/ModbusRTU.js';
import { openDatabase } from '../../agent/store/database.ts';
import { readBundle } from '../../models/bundle/read-bundle.ts';
import { Random } from '../../trainer/random.ts';
import { simulateReadings, simulateSdgmInputs } from '../../trainer/synthetic/simulate.ts';
import { STRINGS } from './plant.ts';

const [folder, everyMs, asked] = process.argv.slice(2);
const ModbusClient: new () => ModbusRTU = createRequire(import.meta.url)('modbus-serial');
const readers = await Promise.all(
  (JSON.parse(asked) as [number, string[]][]).map(async ([port, requests]) => {
    const client = new ModbusClient();
    await client.connectTCP('127.0.0.1', { port });
    return async (): Promise<void> => {
      for (const frame of requests.map((hex) => Buffer.from(hex, 'hex')))
        await client[frame[1] === 3 ? 'readHoldingRegisters' : 'readInputRegisters'](
          frame.readUInt16BE(2),
          frame.readUInt16BE(4),
        );
    };
  }),
);
const { models } = await readBundle();
const features = simulateReadings(STRINGS, new Random(1)).map((sample) => sample.features);
const inputs = simulateSdgmInputs(STRINGS, new Random(1)).map((sample) => sample.sdgm);
const database = openDatabase(folder, { create: true });
const insert = database.prepare(
  "INSERT INTO readings (time, string, voltage, current, irradiance, module_temp, verdict, confidence, expected_power, bundle) VALUES (?, ?, 600.1, 8.91, 950.1, 48.1, 'normal', 0.99, 5400, 'aaaaaaaaaaaa')",
);
const waiting: number[] = [];
const commit = database.transaction(() => {
  for (const time of waiting.splice(0))
    for (let string = 1; string <= STRINGS; string++) insert.run(time, `s${string}`);
});

setInterval(async () => {
  await Promise.all(readers.map((read) => read()));
  await models.mlrfReading.predict(features);
  await models.sdgm.predict(inputs);
  if (waiting.push(Date.now()) === 3) commit();
}, Number(everyMs));
