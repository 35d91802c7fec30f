import { withLabels } from '../../api/labels/apply-labels.ts';
import type { Label } from '../../api/schemas/label.ts';
import { samplesOf } from '../../api/sync/batch-samples.ts';
import { type Cursor, type SampleBatch, STREAMS, type Stream } from '../../api/sync/protocol.ts';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { TimeOrder } from '../../firmware-bridge/files/time-order.ts';
import type { Sample } from '../../firmware-bridge/samples.ts';
import { expand, type ReadBatch } from '../read-batch.ts';
import type { Sql } from './sql.ts';

export interface BatchSummary {
  store: string;
  after: number;
  labelled: number;
  earliest: number;
  latest: number;
}

export type UploadedSample = Sample & { verdict: string; store: string };

const CURSOR =
  'SELECT last AS sequence, mark FROM batches WHERE agent = ? AND store = ? AND stream = ? ORDER BY after DESC LIMIT 1';

/** A re-imaged box sends again what its earlier database sent. Within one database, like samples are all real. */
function* onceEach(samples: Iterable<UploadedSample>): Generator<UploadedSample> {
  const senders = new Map<string, string>();
  let time = Number.NaN;
  for (const sample of samples) {
    if (sample.time !== time) senders.clear();
    time = sample.time;
    const key = JSON.stringify([
      sample.string,
      sample.kind === 'curve' ? sample.points : [sample.voltage, sample.current],
    ]);
    if (!senders.has(key)) senders.set(key, sample.store);
    if (senders.get(key) === sample.store) yield sample;
  }
}

/** What agents have sent. Samples stay in their compressed batches, since they are only ever read in bulk. */
export class Uploads {
  private readonly sql: Sql;

  constructor(sql: Sql) {
    this.sql = sql;
  }

  async received(agent: string, store: string): Promise<Partial<Record<Stream, Cursor>>> {
    const text = STREAMS.map(
      (stream) => `SELECT '${stream}' AS stream, sequence, mark FROM (${CURSOR}) AS ${stream}_cursor`,
    ).join(' UNION ALL ');
    const rows = await this.sql.query<Cursor & { stream: Stream }>(
      text,
      ...STREAMS.flatMap((stream) => [agent, store, stream]),
    );
    return Object.fromEntries(rows.map(({ stream, ...cursor }) => [stream, cursor]));
  }

  /** Stores a batch that follows the last. `known` is one that was sent twice, and `out_of_step` would leave a gap or an overlap. */
  async add(
    agent: string,
    { batch, count, labelled, earliest, latest }: ReadBatch,
    body: Buffer,
  ): Promise<'added' | 'known' | 'out_of_step'> {
    const { store, stream, after, last } = batch;
    const place = [agent, store, stream];
    const isRecords = batch.stream === 'labels' || batch.stream === 'incidents';
    // Records go first: if the process dies between the two, the batch comes again and they are merely rewritten.
    if (isRecords && ((await this.sql.query<Cursor>(CURSOR, ...place))[0]?.sequence ?? 0) === after) {
      for (const record of batch.rows) await this.putRecord(agent, batch.stream, record, store, last.sequence);
    }
    const added = await this.sql.query(
      `INSERT INTO batches SELECT ?, ?, ?, ${Array(2).fill('CAST(? AS BIGINT)')}, ?, ${Array(4).fill('CAST(? AS BIGINT)')}, ?
       WHERE coalesce((SELECT sequence FROM (${CURSOR}) AS newest), 0) = ? ON CONFLICT DO NOTHING RETURNING last`,
      ...[
        ...place,
        after,
        last.sequence,
        last.mark,
        count,
        labelled,
        earliest,
        latest,
        isRecords ? null : body,
        ...place,
        after,
      ],
    );
    if (added.length > 0) return 'added';
    const same = await this.sql.query(
      'SELECT last FROM batches WHERE agent = ? AND store = ? AND stream = ? AND after = ? AND last = ? AND mark = ?',
      ...place,
      after,
      last.sequence,
      last.mark,
    );
    return same.length > 0 ? 'known' : 'out_of_step';
  }

  async putRecord(
    agent: string,
    stream: 'labels' | 'incidents',
    record: Label | Incident,
    store: string,
    sequence: number,
  ): Promise<void> {
    await this.sql.query(
      `INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT (agent, stream, id) DO UPDATE SET store = excluded.store, sequence = excluded.sequence, is_open = excluded.is_open, record = excluded.record
       WHERE records.store != excluded.store OR records.sequence <= excluded.sequence`,
      ...[
        agent,
        stream,
        record.id,
        store,
        sequence,
        Number('closed' in record && record.closed === null),
        JSON.stringify(record),
      ],
    );
  }

  labels(agent: string): Promise<Label[]> {
    return this.records(agent, 'labels');
  }

  incidents(agent: string): Promise<Incident[]> {
    return this.records(agent, 'incidents');
  }

  /** Of each agent's present database: one that was replaced can close none. */
  async openIncidents(): Promise<{ agent: string; incident: Incident }[]> {
    const rows = await this.sql.query<{ agent: string; record: string }>(
      'SELECT agent, record FROM records JOIN agents ON agents.name = records.agent AND agents.store = records.store WHERE is_open = 1',
    );
    return rows.map(({ agent, record }) => ({ agent, incident: JSON.parse(record) }));
  }

  /** Lends `use` the samples of the batches that `pick` chooses: in time order, once each, and with their labels. */
  async withSamples<Result>(
    agent: string,
    stream: 'readings' | 'curves',
    pick: (batches: BatchSummary[]) => BatchSummary[],
    use: (samples: Iterable<UploadedSample>) => Result | Promise<Result>,
  ): Promise<Result> {
    const all = await this.sql.query<BatchSummary>(
      'SELECT store, after, labelled, earliest, latest FROM batches WHERE agent = ? AND stream = ? AND count > 0 ORDER BY store, after',
      agent,
      stream,
    );
    const ordered = new TimeOrder();
    try {
      for (const { store, after } of pick(all)) {
        const [{ body }] = await this.sql.query<{ body: Buffer }>(
          'SELECT body FROM batches WHERE agent = ? AND store = ? AND stream = ? AND after = ?',
          agent,
          store,
          stream,
          after,
        );
        for (const sample of samplesOf(expand(body) as SampleBatch)) ordered.add(Object.assign(sample, { store }));
      }
      return await use(withLabels(onceEach(ordered as Iterable<UploadedSample>), await this.labels(agent)));
    } finally {
      ordered.close();
    }
  }

  private async records<Item>(agent: string, stream: Stream): Promise<Item[]> {
    const rows = await this.sql.query<{ record: string }>(
      'SELECT record FROM records WHERE agent = ? AND stream = ? ORDER BY sequence, id',
      agent,
      stream,
    );
    return rows.map(({ record }) => JSON.parse(record));
  }
}
