import { once } from 'node:events';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { needTools, PYTHON } from '../../testing/needs.ts';
import { scratchFile, scratchFolder } from '../../testing/scratch.ts';
import { serialPortTo, startProgram, testHub } from '../devices.fixture.ts';
import { loadDump, RIGHT_VALUES } from '../sunspec/dumps.fixture.ts';

const PEER = resolve(import.meta.dirname, '../../testing/pymodbus-peer.py');
const SENSOR = { unit: 100, input: { ...Array(9).fill(0), 0: 8123, 7: 0x10000 - 52 } };

/** Serves the sensor and every dump as units of one bus, and gives the settings that reach it. */
async function startPeer(context, kind) {
  const units = { [SENSOR.unit]: { input: SENSOR.input } };
  for (const [index, name] of Object.keys(RIGHT_VALUES).entries()) {
    units[index + 1] = { holding: Object.fromEntries(loadDump(context, name, [40000, 0, 50000][index % 3])) };
  }
  const args = [PEER, scratchFile('units.json', JSON.stringify(units))];
  if (kind !== 'serial') {
    const [port] = await once(startProgram(PYTHON, [...args, kind]).output, 'data');
    return { tcp: `127.0.0.1:${Number(port)}`, transparent: kind === 'transparent' };
  }
  const peerPort = join(scratchFolder(), 'peer');
  const { path } = await serialPortTo(`pty,raw,echo=0,link=${peerPort}`);
  await once(startProgram(PYTHON, [...args, peerPort]).output, 'data');
  return { serial: path, listenSeconds: 0.1 };
}

test.for(['tcp', 'transparent', 'serial'])(
  'reads every dump and the sensor from pymodbus at once, over %s',
  async (kind, context) => {
    needTools(context, 'pymodbus', 'socat');
    const address = await startPeer(context, kind);
    const hub = testHub();
    const inverters = Object.keys(RIGHT_VALUES).map((_, index) =>
      hub.meter({ profile: 'sunspec', ...address, unit: index + 1 }),
    );
    const sensor = hub.meter({ profile: 'imt-si-rs485', ...address, unit: SENSOR.unit });
    expect(await Promise.all([...inverters, sensor].map((meter) => meter.poll()))).toMatchObject([
      ...Object.values(RIGHT_VALUES),
      { irradiance: 812.3, moduleTemp: -5.2, windSpeed: null },
    ]);
  },
);
