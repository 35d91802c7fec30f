import { expect, test } from 'vitest';
import { encodeSunspecInverter } from '../emulators/sunspec-inverter.ts';
import { COMMON } from './models.ts';
import { layOut, officialGroup } from './official.fixture.ts';

test('model 1 follows the official definition', (context) => {
  const { points } = layOut(officialGroup(context, 1));
  for (const [name, point] of Object.entries(COMMON.points)) {
    expect(point).toEqual({ offset: points[name].offset, count: points[name].size });
  }
});

test('the emulator marks each point that it leaves out as the official type demands', (context) => {
  const registers = encodeSunspecInverter({ state: 'off', acPower: null, inputs: [{ voltage: null, current: null }] });
  const markers = { int16: 0x8000, sunssf: 0x8000, acc32: 0, string: 0 };
  const filled = ['ID', 'L', 'N', 'St', 'W_SF'];
  const mppt = officialGroup(context, 160);
  for (const [start, group, alsoFilled] of [
    [70, officialGroup(context, 103), []],
    [122, mppt, ['DCA_SF', 'DCV_SF']],
    [132, mppt.groups[0], []],
  ]) {
    for (const { name, offset, type } of Object.values(layOut(group).points)) {
      if ([...filled, ...alsoFilled].includes(name)) continue;
      expect(registers.readUInt16BE(2 * (start + offset)), name).toBe(markers[type] ?? 0xffff);
    }
  }
});
