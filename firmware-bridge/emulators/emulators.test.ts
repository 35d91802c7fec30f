import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { parseTcpAddress } from '../address.ts';
import { closedAfterTest, testHub } from '../devices.fixture.ts';
import { numbered } from '../sunspec/dumps.fixture.ts';
import { startImtSensor } from './imt-sensor.ts';
import { startProva210 } from './prova-210.ts';
import { startSunspecInverter } from './sunspec-inverter.ts';

test('the inverter gives fresh values on each poll, at any size', async () => {
  let values = null;
  const inverter = closedAfterTest(await startSunspecInverter(() => values));
  const meter = testHub().meter({ profile: 'sunspec', tcp: inverter.address });
  for (values of [
    { state: 'running', acPower: 4321, inputs: numbered([297.65, 8.123], [0, 0]) },
    { state: 'throttled', acPower: 141380, inputs: numbered([1255.5, 112.8], [938.9, null]) },
    { state: 'sleeping', acPower: null, inputs: numbered([null, null], [null, null]) },
  ]) {
    expect(await meter.poll()).toMatchObject({ ...values, maker: 'Stringwatch (simulated)' });
  }
});

test.for([
  ['a read', '0007 0000 0006 01 04 0007 0001', '0007 0000 0005 01 04 02 ffcb'],
  ['a write', '0007 0000 0006 01 06 0000 0001', '0007 0000 0003 01 86 01'],
  ['a read past its map', '0007 0000 0006 01 04 0008 0002', '0007 0000 0003 01 84 02'],
  ['a read of nothing', '0007 0000 0006 01 04 0000 0000', '0007 0000 0003 01 84 03'],
])('the sensor answers %s with the standard bytes', async ([, request, reply]) => {
  const sensor = closedAfterTest(await startImtSensor(() => ({ irradiance: 812.34, moduleTemp: -5.26 })));
  const socket = connect(parseTcpAddress(sensor.address));
  socket.end(request.replaceAll(' ', ''), 'hex');
  const [bytes] = await once(socket, 'data');
  expect(bytes.toString('hex')).toBe(reply.replaceAll(' ', ''));
});

test('the tracer samples a curve in equal steps of current, and notices loose leads', async () => {
  const currentAt = (voltage) => 9 * (1 - (voltage / 45) ** 12);
  let curve = Array.from({ length: 451 }, (_, index) => ({ voltage: index / 10, current: currentAt(index / 10) }));
  const tester = closedAfterTest(await startProva210(() => curve));
  const tracer = testHub().tracer({ profile: 'prova-210', tcp: tester.address });
  const points = await tracer.sweep();
  expect([points.length, points[0].voltage, points[150].voltage]).toEqual([151, 45, 0]);
  for (const [index, { voltage, current }] of points.entries()) {
    expect(current).toBeCloseTo(0.06 * index, 4);
    expect(current).toBeCloseTo(currentAt(voltage), 2);
  }
  curve = null;
  await expect(tracer.sweep()).rejects.toMatchObject({ code: 'leads_not_connected' });
});
