import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { siteFile } from '../agent/site/site.fixture.ts';
import { labelOn, numbered, openStore, range, save } from '../agent/store/store.fixture.ts';
import { emptyDatabase } from '../central/central.fixture.ts';
import { openStorage } from '../central/storage/storage.ts';
import { listenOnLoopback } from '../firmware-bridge/emulators/loopback-server.ts';
import { runCli, startCli, startServer } from '../testing/cli.ts';
import { scratchFile, scratchFolder } from '../testing/scratch.ts';
import { freePort } from '../testing/servers.ts';
import { Random } from '../trainer/random.ts';

const ROUNDS = 8;
const ROWS_A_ROUND = 500;

test.for(['SQLite', 'PostgreSQL'])(
  'with the link cut, replies dropped and either side killed, every record arrives once on %s',
  async (engine, context) => {
    const where = { data: scratchFolder(), ...(await emptyDatabase(context, engine)) };
    const [port, data, random] = [await freePort(), scratchFolder(), new Random(1)];
    const serve = () =>
      startServer(
        ['central', 'serve', '--data', where.data, ...(where.database ? ['--database', where.database] : [])],
        port,
      );
    let central = await serve();
    const storage = await openStorage(where);
    onTestFinished(storage.close);

    /** What happens at the next batch, and whether to its request or to its reply. */
    let mishap = null;
    let mishaps = 0;
    const link = await listenOnLoopback((agentSide) => {
      const centralSide = connect(port, '127.0.0.1');
      let isBatch = false;
      for (const [from, to, leg] of [
        [agentSide, centralSide, 'request'],
        [centralSide, agentSide, 'reply'],
      ]) {
        from.on('error', () => {}).on('close', () => to.destroy());
        from.on('data', (bytes) => {
          if (leg === 'request' && bytes.includes('POST /sync/')) isBatch = bytes.includes('/sync/batch');
          if (!isBatch || mishap?.leg !== leg || mishap.spared-- > 0) return void to.write(bytes);
          to.end(bytes.subarray(0, random.integer(0, bytes.length - 1)));
          mishap.kill();
          [mishap, mishaps] = [null, mishaps + 1];
        });
      }
    });
    onTestFinished(() => link.close());
    await runCli('enrol', '--data', data, `http://${link.address}`, await storage.agents.invite('a'));
    const [store, args] = [openStore(data), ['sync', '--config', scratchFile('site.yaml', siteFile()), '--data', data]];

    for (let round = 0; round < ROUNDS; round++) {
      save(store, numbered(round * ROWS_A_ROUND, (round + 1) * ROWS_A_ROUND));
      store.labels.put({ ...labelOn(`note ${round}`, 0, 0), label: null });
      const [syncing, serving] = [startCli(args), central];
      const victim = [null, syncing, serving, null][round % 4];
      let restarted = null;
      const kill = () => {
        victim?.child.kill('SIGKILL');
        if (victim === serving) restarted = serving.ended.then(() => sleep(10)).then(serve);
      };
      mishap = { leg: round < ROUNDS / 2 ? 'reply' : 'request', spared: random.integer(0, 1), kill };
      await syncing.ended;
      central = (await restarted) ?? central;
    }
    expect([(await runCli(...args)).status, mishaps]).toEqual([0, ROUNDS]);
    const voltages = await storage.uploads.withSamples(
      'a',
      'readings',
      (all) => all,
      (all) => [...all].map(({ voltage }) => voltage),
    );
    expect(voltages).toEqual(range(0, ROUNDS * ROWS_A_ROUND));
    expect((await storage.uploads.labels('a')).map(({ id }) => id)).toEqual(
      range(0, ROUNDS).map((round) => `note ${round}`),
    );
  },
);
