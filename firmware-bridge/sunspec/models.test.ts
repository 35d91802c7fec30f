import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { needData } from '../../testing/needs.ts';
import { encodeSunspecInverter } from '../emulators/sunspec-inverter.ts';
import { COMMON, INVERTERS, MPPT, OPERATING_STATES } from './models.ts';

function officialGroup(context, id) {
  return JSON.parse(readFileSync(needData(context, `sunspec/models/model_${id}.json`), 'utf8')).group;
}

function layOut(group) {
  const points = {};
  let length = 0;
  for (const point of group.points) {
    points[point.name] = { ...point, offset: length };
    length += point.size;
  }
  return { points, length };
}

function expectOfficial(ours, official, scaleFactors = official) {
  for (const [name, point] of Object.entries(ours)) {
    const { offset, type, sf } = official[name];
    expect(point, name).toEqual({
      offset,
      type: type.replace('enum16', 'uint16').replace('count', 'uint16'),
      scale: scaleFactors[sf]?.offset,
    });
  }
}

test('model 1 follows the official definition', (context) => {
  const { points } = layOut(officialGroup(context, 1));
  for (const [name, point] of Object.entries(COMMON.points)) {
    expect(point).toEqual({ offset: points[name].offset, count: points[name].size });
  }
});

test.for(Object.keys(INVERTERS))('model %s follows the official definition', (id, context) => {
  const { points } = layOut(officialGroup(context, id));
  expectOfficial(INVERTERS[id], points);
  const ourNames = { MPPT: 'running', SHUTTING_DOWN: 'stopping' };
  for (const { name, value } of points.St.symbols.map((symbol) => ({
    ...symbol,
    name: symbol.name.replace('gg', ''),
  }))) {
    expect(OPERATING_STATES[value - 1]).toBe(ourNames[name] ?? name.toLowerCase());
  }
});

test('model 160 follows the official definition', (context) => {
  const group = officialGroup(context, 160);
  const [fixed, block] = [layOut(group), layOut(group.groups[0])];
  expect([MPPT.firstBlock, MPPT.blockLength]).toEqual([fixed.length, block.length]);
  expectOfficial(MPPT.points, fixed.points);
  expectOfficial(MPPT.blockPoints, block.points, fixed.points);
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
