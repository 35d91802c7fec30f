// The agent's sync against the central site, on both of its databases.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BundleShelf } from '../agent/learning/bundle-shelf.ts';
import { sweepOf, testSite } from '../agent/site/site.fixture.ts';
import { backUp } from '../agent/store/backup.ts';
import { DATABASE_FILE } from '../agent/store/database.ts';
import { labelOn, numbered, openStore, range, save } from '../agent/store/store.fixture.ts';
import { contentAfter } from '../agent/sync/batches.ts';
import { enrol, sync } from '../agent/sync/sync.ts';
import { BATCH_LIMITS } from '../api/sync/protocol.ts';
import { readBundle, SHIPPED_BUNDLE } from '../models/bundle/read-bundle.ts';
import { HOUR } from '../models/time.ts';
import { scratchFolder } from '../testing/scratch.ts';
import { emptyDatabase, startTestCentral } from './central.fixture.ts';
import { openSql } from './storage/sql.ts';

const site = testSite();
const { id: BUNDLE } = (await readBundle()).manifest;

async function enrolled(central, name, { folder = scratchFolder(), ofSite } = {}) {
  const { credential } = await enrol(folder, central.url, await central.agents.invite(name, ofSite));
  const store = openStore(folder);
  const post = async (path, body) => {
    const isBytes = Buffer.isBuffer(body);
    const headers = {
      authorization: `Bearer ${credential}`,
      'content-type': `application/${isBytes ? 'gzip' : 'json'}`,
    };
    const response = await fetch(`${central.url}/sync/${path}`, {
      method: 'POST',
      headers,
      body: isBytes ? body : JSON.stringify(body),
    });
    return { status: response.status, ...(await response.json()) };
  };
  return { folder, store, post, shelf: new BundleShelf(folder), sync: () => sync(folder, store, site, () => {}) };
}

async function change(where, statement) {
  const sql = await openSql(where);
  await sql.query(statement).finally(sql.close);
}

describe.for(['SQLite', 'PostgreSQL'])('on %s', (engine) => {
  async function setUp(context) {
    const where = await emptyDatabase(context, engine);
    const central = await startTestCentral(where);
    return { where, central, box: await enrolled(central, 'a') };
  }

  test('samples and labels arrive whole and once, and stay apart from those of other agents', async (context) => {
    const { central, box } = await setUp(context);
    const [readings, curve] = [numbered(0, 30), sweepOf([{ voltage: 1, current: 2.5 }])];
    save(box.store, [...readings, curve]);
    box.store.labels.put(labelOn("o'clock", readings[1].time, readings[2].time));
    expect((await box.sync()).sent).toEqual({ labels: 1, incidents: 0, curves: 1, readings: 30 });
    expect((await box.sync()).sent).toEqual({ labels: 0, incidents: 0, curves: 0, readings: 0 });
    const arrived = (kind) =>
      central.uploads.withSamples(
        'a',
        kind,
        (all) => all,
        (samples) => [...samples],
      );
    expect(await arrived('readings')).toMatchObject(
      readings.map((one, at) => ({ ...one, label: [null, "o'clock", "o'clock"][at] ?? null })),
    );
    expect(await arrived('curves')).toMatchObject([curve]);

    const other = await enrolled(central, 'b');
    const hello = { versions: [1], release: '1', store: box.store.settings.identity, design: {}, agent: 'a' };
    expect((await other.post('hello', hello)).received).toEqual({});
    expect([await central.voltagesOf('b'), await central.uploads.labels('b')]).toEqual([[], []]);
  });

  test('a code works once, and a revoked agent is refused', async (context) => {
    const { central, box } = await setUp(context);
    const code = await central.agents.invite('b');
    await enrol(scratchFolder(), central.url, code);
    await expect(enrol(scratchFolder(), central.url, code)).rejects.toThrow('wrong, used or expired');
    await central.agents.revoke('a');
    await expect(box.sync()).rejects.toThrow('unknown or revoked');
  });

  test('versions are negotiated', async (context) => {
    const { box } = await setUp(context);
    const hello = (versions) => box.post('hello', { versions, release: '9', store: 's', design: {} });
    expect(await hello([1, 99])).toMatchObject({ status: 200, version: 1 });
    expect(await hello([99])).toMatchObject({ status: 426, error: expect.stringContaining('Upgrade') });
  });

  test('a bad batch is refused whole with its reason, and a good one sent twice counts once', async (context) => {
    const { central, box } = await setUp(context);
    save(box.store, numbered(0, 3));
    const { last, rows } = contentAfter(box.store, 'readings', 0, 3);
    const batch = (changes) =>
      gzipSync(JSON.stringify({ version: 1, store: 's', stream: 'readings', after: 0, last, rows, ...changes }));
    for (const [body, status, reason] of [
      [Buffer.from('text'), 400, 'not gzipped JSON'],
      [batch({ rows: { ...rows, voltage: [1, 2, 'three'] } }), 400, 'rows.voltage'],
      [batch({ rows: { ...rows, current: [1] } }), 400, 'different lengths'],
      [batch({ after: 5, last: { ...last, sequence: 8 } }), 409, 'does not follow'],
      [gzipSync(Buffer.alloc(BATCH_LIMITS.expanded + 1)), 413, 'expands'],
    ])
      expect(await box.post('batch', body)).toMatchObject({ status, error: expect.stringContaining(reason) });
    expect(await central.voltagesOf('a')).toEqual([]);
    for (const answer of await Promise.all([1, 2, 3].map(() => box.post('batch', batch()))))
      expect(answer.status).toBe(200);
    expect(await central.voltagesOf('a')).toEqual([0, 1, 2]);
  });

  test('a row that the central site refuses blocks no later one', async (context) => {
    const { central, box } = await setUp(context);
    save(
      box.store,
      numbered(0, 20).map((reading, at) => (at === 7 ? { ...reading, label: 'x'.repeat(2000) } : reading)),
    );
    expect((await box.sync()).notes).toEqual([expect.stringContaining('Row 8 of the readings stays on this box')]);
    expect(await central.voltagesOf('a')).toEqual(range(0, 20).toSpliced(7, 1));
  });

  test('a box put back to an older image, and a central site put back to a backup, are reconciled', async (context) => {
    const { where, central, box } = await setUp(context);
    const image = scratchFolder();
    save(box.store, numbered(0, 10));
    await box.sync();
    backUp(box.folder, join(image, DATABASE_FILE));
    cpSync(join(box.folder, 'central.json'), join(image, 'central.json'));
    save(box.store, numbered(10, 20));
    await box.sync();
    await change(where, 'DELETE FROM batches WHERE after > 0');
    expect((await box.sync()).notes).toEqual([expect.stringContaining('central site has lost')]);

    const reimaged = openStore(image);
    save(reimaged, numbered(20, 35));
    expect((await sync(image, reimaged, site, () => {})).notes).toEqual([expect.stringContaining('re-imaging')]);
    expect(await central.voltagesOf('a')).toEqual(range(0, 35));
  });

  test('a bundle goes to one agent first, then to its site, and never to another site', async (context) => {
    const { central, box: stranger } = await setUp(context);
    const [first, second] = [
      await enrolled(central, 'b', { ofSite: 'north' }),
      await enrolled(central, 'c', { ofSite: 'north' }),
    ];
    await central.rollout.publish('north', BUNDLE, SHIPPED_BUNDLE);
    const installed = async () => [(await first.sync()).installed, (await second.sync()).installed];
    expect(await installed()).toEqual([BUNDLE, null]);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 24 * HOUR });
    onTestFinished(() => vi.useRealTimers());
    expect(await installed()).toEqual([null, BUNDLE]);
    expect((await stranger.post('bundle', { id: BUNDLE })).status).toBe(404);
    second.shelf.rollBack();
    await second.sync();
    expect([second.shelf.choice.current, await central.rollout.bundles('north')]).toMatchObject([
      null,
      [{ stage: 'halted' }],
    ]);
  });

  test('a tampered bundle is refused', async (context) => {
    const { where, central, box } = await setUp(context);
    await central.rollout.publish('a', BUNDLE, SHIPPED_BUNDLE);
    await change(where, "UPDATE bundles SET signed = replace(signed, 'AAAA', 'AAAB')");
    await expect(box.sync()).rejects.toThrow('its signature is not that of the key from enrolment');
    expect(box.shelf.choice.current).toBeNull();
  });
});
