import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DeviceError } from '../device-error.ts';
import { DeviceHub } from '../device-hub.ts';
import { registersOf, replyFrom, withCrc } from '../devices.fixture.ts';
import { exceptionPdu } from '../emulators/modbus-server.ts';
import { encodeSunspecInverter } from '../emulators/sunspec-inverter.ts';
import { LINKS, passSeconds, settled, virtualLine } from './virtual-line.fixture.ts';

/** Each register holds its own address, so a reply shows which request it belongs to. */
const rightReply = (pdu) => replyFrom({ get: (address) => address }, pdu);
const answer = ({ unit, pdu, line }) => line.reply(unit, rightReply(pdu));
const KINDS = Object.keys(LINKS);

/** `read` gives the first register's value, or the error. */
function busWith(kind, onRequest = answer, settings = {}) {
  const [line, hub] = [virtualLine(kind, onRequest), new DeviceHub()];
  const start = async (address, unit = 1, count = 2) =>
    (await hub.unit({ ...LINKS[kind], ...settings, unit }).read('holding', { address, count })).readUInt16BE();
  return { line, hub, start, read: (...what) => settled(start(...what)) };
}

describe.for(KINDS)('over %s', (kind) => {
  test.for([1, 7, 100])('%i replies that come at once, however late, answer no later request', async (lateCount) => {
    const held = [];
    const { read } = busWith(kind, (request) => {
      if (held.push(request) <= lateCount) return;
      const due = held.length === lateCount + 1 ? held : [request];
      for (const [index, { unit, pdu, line }] of due.entries()) line.reply(unit, rightReply(pdu), 10 + index / 10);
    });
    while (held.length < lateCount)
      expect(await read(1000 + held.length, 1, 1 + (held.length % 3))).toMatchObject({ code: 'timeout' });
    expect([await read(20), await read(30, 1, 1), await read(40, 1, 3)]).toEqual([20, 30, 40]);
  });

  test('replies that each belong to the request before give no value', async () => {
    let previous = null;
    const { read } = busWith(kind, (request) => {
      if (previous) answer(previous);
      previous = request;
    });
    for (let address = 10; address < 30; address++) expect(await read(address)).toBeInstanceOf(DeviceError);
  });

  test('a reply that comes twice does not answer the next request', async () => {
    const { read } = busWith(kind, ({ unit, pdu, line }) => {
      for (const delay of pdu.readUInt16BE(1) === 10 ? [30, 50] : [40]) line.reply(unit, rightReply(pdu), delay);
    });
    expect([await read(10), await read(20), await read(30)]).toEqual([10, 20, 30]);
  });

  test('a device that takes 1.5 s to answer is read with the default timeout', async () => {
    const { read } = busWith(kind, ({ unit, pdu, line }) => line.reply(unit, rightReply(pdu), 1500));
    expect([await read(10), await read(20)]).toEqual([10, 20]);
  });

  test('ten dead units leave a live one most of its polls, and are each found when they wake', async () => {
    let awake = 1;
    const { start } = busWith(kind, (request) => request.unit <= awake && answer(request));
    const reads = Array(12).fill(0);
    const isBusy = Array(12).fill(false);
    const poll = async (unit) => {
      isBusy[unit] = true;
      if ((await start(unit, unit).catch(() => null)) === unit) reads[unit]++;
      isBusy[unit] = false;
    };
    setInterval(() => isBusy.forEach((busy, unit) => void (unit > 0 && !busy && poll(unit))), 1000);
    await passSeconds(100);
    reads.fill(0);
    await passSeconds(200);
    expect(reads[1]).toBeGreaterThan(150);
    awake = 11;
    await passSeconds(15);
    expect(reads.slice(1)).not.toContain(0);
  });

  test('arbitrary bytes in answer give a value of the right length or a DeviceError', async () => {
    let noise = [];
    const { line, hub } = busWith(kind, ({ bytes }) => {
      const start = kind === 'tcp' ? [...bytes.subarray(0, 4), 0] : [];
      setTimeout(() => line.send(Buffer.from([...start, ...noise])), 10);
    });
    const unit = hub.unit({ ...LINKS[kind] });
    const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 2, 3, 4, 7, 0x83)), { size: 'medium' });
    const property = fc.asyncProperty(bytes, async (sent) => {
      noise = sent;
      await passSeconds(60);
      const outcome = await settled(unit.read('holding', { address: 0, count: 2 }));
      expect(outcome instanceof DeviceError || outcome.length === 4).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test.for([
  ['refuses', ({ unit, pdu, line }) => line.reply(unit, exceptionPdu(pdu, 2)), 0],
  ['ignores', () => {}, 300],
])('a device that %s reads of half a value is read again after a lost reply', async ([, react, seconds]) => {
  const { read } = busWith('serial', (request) => {
    if (request.pdu.readUInt16BE(3) === 1) react(request);
    else if (request.pdu.readUInt16BE(1) !== 10) answer(request);
  });
  await read(10);
  await read(20);
  await passSeconds(seconds);
  expect(await read(30)).toBe(30);
});

test('a silent unit behind an echoing adapter has the echo named', async () => {
  const { read } = busWith('serial', ({ bytes, line }) => setTimeout(() => line.send(bytes), 1));
  expect(await read(10)).toMatchObject({ code: 'timeout', message: expect.stringContaining("adapter's echo") });
});

test("a gateway's exception 11 is that unit's silence, and leaves the link to the others", async () => {
  const { read, line } = busWith('tcp', (request) =>
    request.unit === 2 ? line.reply(2, exceptionPdu(request.pdu, 11)) : answer(request),
  );
  for (let poll = 0; poll < 10; poll++) expect([(await read(10, 2)).code, await read(10, 1)]).toEqual(['timeout', 10]);
  expect(line.attempts).toHaveLength(1);
});

describe('connecting', () => {
  test('goes on for weeks, ever more rarely up to a cap', async () => {
    const { read, line } = busWith('tcp');
    line.isReachable = false;
    for (let second = 0; second < 600; second++) await read(10).then(() => passSeconds(1));
    const gaps = line.attempts.slice(1).map((at, index) => at - line.attempts[index]);
    expect([gaps[0], gaps.at(-1), Math.max(...gaps)]).toEqual([1000, 30_000, 30_000]);
    for (let hour = 0; hour < 21 * 24; hour++) await read(10).then(() => passSeconds(3600));
    line.isReachable = true;
    expect(await read(10)).toBe(10);
  });

  /** As a Huawei does: a request that comes too early is ignored, and so are all after it. */
  const slowToWake = (seconds) => (request) => {
    const { attempts, requests } = request.line;
    if (requests.find((at) => at >= attempts.at(-1)) - attempts.at(-1) >= 1000 * seconds) answer(request);
  };

  test("waits the profile's pause before the first request", async () => {
    const { hub } = busWith('tcp', slowToWake(1));
    expect(await settled(hub.meter({ profile: 'huawei-sun2000', ...LINKS.tcp }).poll())).toMatchObject({
      maker: 'Huawei',
    });
  });

  test.for([
    [1.5, expect.objectContaining({ message: expect.stringContaining('longer pause after connecting') })],
    [5, 10],
  ])('with a pause of %d s, to a device that needs 5 s', async ([connectPauseSeconds, outcome]) => {
    expect(await busWith('tcp', slowToWake(5), { connectPauseSeconds }).read(10)).toEqual(outcome);
  });

  test.for([
    [1.5, expect.objectContaining({ message: expect.stringContaining('need a pause of 0') })],
    [0, 10],
  ])('with a pause of %d s, to a device that drops an idle link', async ([connectPauseSeconds, outcome]) => {
    const { read, line } = busWith('tcp', answer, { connectPauseSeconds });
    line.onConnect = () => setTimeout(() => line.requests.length === 0 && line.hangUp(), 1000);
    expect(await read(10)).toEqual(outcome);
  });

  test('can be undone between polls, for another client, without a new search for models', async () => {
    const registers = registersOf(encodeSunspecInverter({ state: 'running', acPower: 9, inputs: [] }), 40000);
    const { hub, line } = busWith('tcp', ({ unit, pdu }) => line.reply(unit, replyFrom(registers, pdu)));
    const meters = [1, 2].map((unit) => hub.meter({ profile: 'sunspec', ...LINKS.tcp, unit, releaseConnection: true }));
    for (const connections of [1, 2]) {
      line.requests.length = 0;
      expect(await settled(Promise.all(meters.map(({ poll }) => poll())))).toMatchObject([
        { acPower: 9 },
        { acPower: 9 },
      ]);
      expect([line.isConnected(), line.attempts.length]).toEqual([false, connections]);
    }
    expect(line.requests).toHaveLength(4);
  });
});

describe.for(['serial', 'transparent'])('another master, over %s', (kind) => {
  const LOGGER_READ = Buffer.from([3, 0, 99, 0, 2]);
  const loggerPolls = (line) =>
    line.send(Buffer.concat([withCrc(1, LOGGER_READ), withCrc(1, rightReply(LOGGER_READ))]));

  test('is heard before the first request, and nothing is sent until it has gone', async () => {
    const { read, line } = busWith(kind);
    const logger = setInterval(() => loggerPolls(line), 1000);
    for (let poll = 0; poll < 5; poll++) {
      expect(await read(10)).toMatchObject({ code: 'bus_busy' });
      await passSeconds(5);
    }
    expect(line.requests).toEqual([]);
    clearInterval(logger);
    await read(10);
    await passSeconds(11);
    expect(await read(10)).toBe(10);
  });

  test('that polls once a minute is kept clear of, once it has been heard twice', async () => {
    const { read, line } = busWith(kind);
    setInterval(() => loggerPolls(line), 60_000);
    for (let poll = 0; poll < 60; poll++) await read(10).then(() => passSeconds(10));
    expect(line.requests.at(-1) - line.attempts[0]).toBeLessThan(120_000);
  });

  test('does not have its reply taken for ours', async () => {
    const { read } = busWith(kind, ({ line }) => setTimeout(() => loggerPolls(line), 10));
    expect(await read(10)).toMatchObject({ code: 'bus_busy' });
  });

  test("at another baud rate is told from a gateway's greeting and from a glitch", async () => {
    for (const [noise, outcome] of [
      ['\0', 10],
      ['www.example.com', kind === 'serial' ? 'bus_busy' : 10],
    ]) {
      const { read, line } = busWith(kind);
      setTimeout(() => line.send(Buffer.from(noise)), 100);
      expect(await read(10).then((value) => value.code ?? value)).toBe(outcome);
    }
  });
});
