import { readFileSync } from 'node:fs';
import { needData } from '../../testing/needs.ts';
import { registersFrom } from '../devices.fixture.ts';

/** The registers recorded from a real device, moved to this base address. */
export function loadDump(context, name, base = 40000) {
  const dump = JSON.parse(readFileSync(needData(context, `sunspec/dumps/${name}.json`), 'utf8'));
  return registersFrom(dump.blocks, base - dump.base);
}

export const numbered = (...pairs) =>
  pairs.map(([voltage, current], index) => ({ input: index + 1, voltage, current }));

const NONE = [null, null];
const running = (maker, acPower, ...pairs) => ({
  maker,
  state: 'running',
  acPower,
  inputs: numbered(...pairs),
  alarms: [],
});

/** As published with the dumps, and for the rest as decoded from their registers by a separate Python script. */
// biome-ignore format: a table
export const RIGHT_VALUES = {
  'fimer-pvs': running('FIMER', 141380, [955.5, 12.8], [938.9, 12.8], [942.1, 13], [940.5, 12.8], [933.1, 12.8],
    [935.4, 12.7], [935.8, 12.8], [923.1, 12.8], [931.7, 12.9], [928.5, 12.9], [927.4, 12.9], [931.5, 12.9]),
  'sma-sb36-20230810': running('SMA', 1080, [322, 2.1], [224, 2.1], NONE, NONE, NONE, NONE),
  'sma-sb36-20250518': running('SMA', 3680, [301, 7.3], [242, 6.6], NONE, NONE, NONE, NONE),
  'sma-sb36-20250608': { ...running('SMA', null, NONE, NONE, NONE, NONE, NONE, NONE), state: null },
  'solarnode-101-01': running('Fronius', 45, [231, 0.16]),
  'solarnode-101-02': running('Fronius', 798, [242, 3.35]),
  'solarnode-103-01': { ...running('SolarEdge', 0, [0, 0]), state: 'sleeping' },
  'solarnode-103-02': running('SolarEdge', 24767, [805.8, 31.2]),
  'solarnode-103-03': running('SolarEdge', 278, [803.2, 0.3513]),
  'solarnode-103-04': running('SolarEdge', 2490, [847.6, 2.9824]),
  'solarnode-103-05': running('SMA', 14470, [602, 3.3], [396, 6.2], [453, 5.6], [362, 6.6], [363, 6.6], [363, 6.8]),
  'solarnode-103-06': running('SMA', 11860, [605, 2.9], [403, 5.7], [340, 6.3], [367, 5.4], [372, 5.5], [389, 5.2]),
  'solarnode-113-01': running('Fronius', 70, [439.7, 0.15], NONE),
  // Eight 13-register blocks without currents, on a busbar at 338.5 V.
  'solarnode-402-01': running('Solren', 36500, ...Array(8).fill([338.5, null])),
  // Made-up values, of which 328.5 °C and 1082 m/s are impossible.
  'solarnode-307-01': { maker: 'Rainwise_Inc', state: null, inputs: [], irradiance: 258, moduleTemp: 23.4,
    ambientTemp: null, windSpeed: null },
  'emulated-der': running('DERSec', 9800, [475, 8], [475, 8]),
  // Its one port is a battery.
  'solarnode-der-01': { ...running('OutBack Power', 0), alarms: [{ kind: 'grid_disconnect', input: null }] },
};
