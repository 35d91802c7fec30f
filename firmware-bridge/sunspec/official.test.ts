import { describe, expect, test } from 'vitest';
import { registersOf, startScriptedDevice, testHub } from '../devices.fixture.ts';
import { numbered } from './dumps.fixture.ts';
import { officialDevice } from './official.fixture.ts';

async function pollBytes(bytes) {
  const device = await startScriptedDevice(registersOf(bytes, 40000));
  return testHub().meter({ profile: 'sunspec', tcp: device.address }).poll();
}

const poll = (context, ...models) => pollBytes(officialDevice(context, ...models));
const alarm = (kind, input = null) => ({ kind, input });
const inverter = (values) => [103, { W: 500, W_SF: 1, St: 'MPPT', ...values }];
const MPPT_SCALES = { DCA_SF: -2, DCV_SF: -1, DCW_SF: 0 };

describe('inverters', () => {
  test.for([101, 102, 103, 111, 112, 113])('model %i gives power, the DC total and alarms', async (id, context) => {
    const scaled = { W: 500, W_SF: 1, DCA: 1250, DCA_SF: -2, DCV: 4125, DCV_SF: -1 };
    const values = id > 110 ? { W: 5000, DCA: 12.5, DCV: 412.5 } : scaled;
    const Evt1 = ['GROUND_FAULT', 'CABINET_OPEN', 'BLOWN_STRING_FUSE'];
    expect(await poll(context, [id, { ...values, St: 'FAULT', Evt1 }])).toMatchObject({
      state: 'fault',
      acPower: 5000,
      inputs: numbered([412.5, 12.5]),
      alarms: [alarm('ground_fault'), alarm('fuse')],
    });
  });

  test.for(['OFF', 'SLEEPING', 'STARTING', 'MPPT', 'THROTTLED', 'SHUTTING_DOWN', 'FAULT', 'STANDBY'])(
    'the state %s reads alike in models 103 and 701',
    async (St, context) => {
      const state = { MPPT: 'running', SHUTTING_DOWN: 'stopping' }[St] ?? St.toLowerCase();
      expect((await poll(context, inverter({ St }))).state).toBe(state);
      expect((await poll(context, [701, { InvSt: St.replace('MPPT', 'RUNNING') }])).state).toBe(state);
    },
  );

  test('model 160 names the input of an alarm, once', async (context) => {
    const blocks = [
      { DCA: 812, DCV: 6001, DCEvt: [] },
      { DCW: 3000, DCV: 6000, DCEvt: ['ARC_DETECTION'] },
      { DCSt: 'FAULT' },
    ];
    const mppt = [160, { ...MPPT_SCALES, N: 3, Evt: ['ARC_DETECTION', 'GROUND_FAULT'] }, ...blocks];
    expect(await poll(context, inverter({ Evt1: ['GROUND_FAULT'] }), mppt)).toMatchObject({
      inputs: numbered([600.1, 8.12], [600, 5], [null, null]),
      alarms: [alarm('ground_fault'), alarm('arc', 2), alarm('other', 3)],
    });
  });

  test('models 701 and 714 leave a battery out, and keep the numbers of the strings', async (context) => {
    const ports = [
      { PrtTyp: 'PV', DCA: 800, DCV: 4750, DCSta: 'ON' },
      { PrtTyp: 'ESS', DCA: -2000, DCV: 520 },
      { PrtTyp: 'PV', DCA: 0, DCV: 20, DCSta: 'ERROR', DCAlrm: ['BLOWN_FUSE'] },
    ];
    const ac = [701, { St: 'ON', W: 370, W_SF: 1, Alrm: ['OVER_TEMP'] }];
    expect(await poll(context, ac, [714, { ...MPPT_SCALES, NPrt: 3 }, ...ports])).toMatchObject({
      state: 'running',
      acPower: 3700,
      inputs: [
        { input: 1, voltage: 475, current: 8 },
        { input: 3, voltage: 2, current: 0 },
      ],
      alarms: [alarm('overtemperature'), alarm('fuse', 3)],
    });
  });
});

describe('an inverter of 10 kW that feeds 5 kW', () => {
  const rating = [120, { WRtg: 1000, WRtg_SF: 1 }];
  const derRating = [702, { WMaxRtg: 10000, W_SF: 0 }];
  const limit = (WMaxLimPct, WMaxLim_Ena = 'ENABLED') => [123, { WMaxLimPct, WMaxLim_Ena, WMaxLimPct_SF: -1 }];
  const setPoint = (values) => [704, { WSetEna: 'ENABLED', WSet_SF: 0, WSetPct_SF: 0, ...values }];

  test.for([
    ['throttled', 'a limit of 50 %', rating, limit(500)],
    ['throttled', 'a limit of 80 % of a setting of 6.25 kW', rating, [121, { WMax: 625, WMax_SF: 1 }], limit(800)],
    [
      'throttled',
      'a limit of 50 % in model 704',
      derRating,
      [704, { WMaxLimPctEna: 'ENABLED', WMaxLimPct: 50, WMaxLimPct_SF: 0 }],
    ],
    ['throttled', 'a set point of 5 kW', setPoint({ WSetMod: 'WATTS', WSet: 5000 })],
    ['throttled', 'a set point of 50 %', derRating, setPoint({ WSetMod: 'W_MAX_PCT', WSetPct: 50 })],
    ['throttled', 'a throttling share in model 701', [701, { InvSt: 'RUNNING', ThrotPct: 30 }]],
    ['throttled', 'one throttled input', [160, { N: 2 }, { DCSt: 'MPPT' }, { DCSt: 'THROTTLED' }]],
    ['running', 'a limit of 70 %', rating, limit(700)],
    ['running', 'a limit of 0 %, which it ignores', rating, limit(0)],
    ['running', 'a limit of 50 % that is off', rating, limit(500, 'DISABLED')],
    ['running', 'a limit of 50 % of an unknown power', limit(500)],
  ])('is %s with %s', async ([state, , ...models], context) => {
    expect((await poll(context, inverter(), ...models)).state).toBe(state);
  });
});

describe('combiners', () => {
  const SCALES = {
    401: { DCA_SF: -2 },
    402: { DCA_SF: -2 },
    403: { DCA_SF: 0, InDCA_SF: -2 },
    404: { DCA_SF: 0, InDCA_SF: -2, InDCV_SF: -1 },
  };
  const combiner = (id, ...blocks) => [id, { ...SCALES[id], N: blocks.length, DCV: 7001, DCV_SF: -1 }, ...blocks];

  test.for([401, 402, 403, 404])('model %i gives each string, with the voltage of the busbar', async (id, context) => {
    const blocks = [{ InDCA: 815 }, { InDCA: 0, InEvt: ['FUSE_FAULT'] }, { InDCA: -120, InEvt: ['REVERSED_POLARITY'] }];
    const model = combiner(id, ...blocks);
    model[1].Evt = ['ARC_DETECTED', 'GROUNDFAULT'];
    expect(await poll(context, model)).toMatchObject({
      state: null,
      inputs: numbered([700.1, 8.15], [700.1, 0], [700.1, -1.2]),
      alarms: [alarm('ground_fault'), alarm('arc'), alarm('fuse', 2), alarm('reversed_polarity', 3)],
    });
  });

  test.for([402, 404])('model %i gives 24 strings their own voltages', async (id, context) => {
    const blocks = Array.from({ length: 24 }, (_, index) => ({ InDCA: 100 * index, InDCV: 6000 + 10 * index }));
    const { inputs } = await poll(context, combiner(id, ...blocks));
    expect(inputs).toEqual(numbered(...blocks.map((_, index) => [600 + index, index])));
  });

  /** Model 402 with the last register of each block cut out. */
  function shortBlocks(context, count, stated) {
    const blocks = Array.from({ length: count }, (_, index) => ({ InDCA: 100 * index }));
    const [firstBlock, words] = [
      2 + 22,
      [...registersOf(officialDevice(context, combiner(402, ...blocks)), 0).values()],
    ];
    const kept = words.filter((_, at) => at < firstBlock || (at - firstBlock) % 14 !== 13);
    const changed = kept.with(3, 20 + 13 * count).with(2 + 8, stated);
    return Buffer.from(changed.flatMap((word) => [word >> 8, word & 0xff]));
  }

  test.for([8, 14])('%i blocks of 13 registers are read by their own length', async (count, context) => {
    const { inputs } = await pollBytes(shortBlocks(context, count, count));
    expect(inputs.map(({ current }) => current)).toEqual([...Array(count).keys()]);
  });

  test('blocks whose length cannot be told are refused', async (context) => {
    await expect(pollBytes(shortBlocks(context, 8, 7))).rejects.toThrow(/does not fit its 7 inputs/);
  });
});

describe('weather', () => {
  test('each value comes from the first sensor that has it', async (context) => {
    const sky = [302, {}, { GHI: 700 }, { GHI: 701, POAI: 850 }];
    const models = [sky, [303, {}, {}, { TmpBOM: -52 }, { TmpBOM: 10 }], [307, { TmpAmb: -81, WndSpd: 4 }]];
    expect(await poll(context, ...models)).toMatchObject({
      irradiance: 850,
      moduleTemp: -5.2,
      ambientTemp: -8.1,
      windSpeed: 4,
    });
  });

  test('horizontal irradiance does not stand in for that on the array', async (context) => {
    expect((await poll(context, [302, {}, { GHI: 700 }])).irradiance).toBeNull();
  });
});

test('a device with no model of use is refused with those that it offers', async (context) => {
  await expect(poll(context, [1, {}], [122, {}])).rejects.toThrow(/offers these SunSpec models: 1, 122\./);
});
