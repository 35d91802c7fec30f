import type { Database, Statement } from 'better-sqlite3';
import type { Curve, IvPoint, Reading, Sample } from '../../firmware-bridge/samples.ts';
import type { Verdict } from '../diagnosis/verdict.ts';
import { openDatabase } from './database.ts';
import { ImportedFiles } from './imported-files.ts';
import { improves, isSame, type Namesake } from './same-sample.ts';
import { CONDITIONS, StoredWeather } from './stored-weather.ts';

type Kind = Sample['kind'];
type CurveRow = Omit<Curve, 'points'> & { points: string };

/** Two samples may be the same when all of these agree. A curve's name is left out, since exports may change it. */
const MEASURED: Record<Kind, string[]> = {
  reading: ['string', 'time', 'voltage', 'current', 'ambientTemp', 'windSpeed'],
  curve: ['string', 'time', 'points'],
};
const DESCRIBED: Record<Kind, string[]> = { reading: ['label'], curve: ['label', 'id'] };
const CONCLUDED = [...CONDITIONS, 'conditionsFrom', 'verdict', 'cause', 'confidence', 'bundle'];

const columnOf = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

const selected = (fields: string[]): string[] => fields.map((field) => `${columnOf(field)} AS ${field}`);

function selectSamples(kind: Kind): string {
  return `SELECT '${kind}' AS kind, ${selected([...MEASURED[kind], ...CONDITIONS, ...DESCRIBED[kind]])} FROM ${kind}s`;
}

function sampleStatements(
  database: Database,
  kind: Kind,
): Record<'find' | 'insert' | 'relabel' | 'rejudge', Statement> {
  const all = [...MEASURED[kind], ...DESCRIBED[kind], ...CONCLUDED, 'arrived'];
  const same = MEASURED[kind].map((field) => `${columnOf(field)} IS @${field}`).join(' AND ');
  const concluded = CONCLUDED.map((field) => `${columnOf(field)} = @${field}`);
  return {
    find: database.prepare(`SELECT sequence, ${selected(CONCLUDED)} FROM ${kind}s WHERE ${same}`),
    insert: database.prepare(`INSERT INTO ${kind}s (${all.map(columnOf)}) VALUES (${all.map((field) => `@${field}`)})`),
    relabel: database.prepare(`UPDATE ${kind}s SET label = @label WHERE sequence = @sequence AND label IS NOT @label`),
    rejudge: database.prepare(`UPDATE ${kind}s SET ${concluded} WHERE sequence = @sequence`),
  };
}

const encodePoints = (points: IvPoint[]): string => JSON.stringify(points.map((p) => [p.voltage, p.current]));

function curveOf(row: CurveRow): Curve {
  const pairs: number[][] = JSON.parse(row.points);
  return { ...row, points: pairs.map(([voltage, current]) => ({ voltage, current })) };
}

export interface SaveCounts {
  added: number;
  /** Stored before, and given a new label now. */
  relabelled: number;
  /** Stored before, and judged again now that more is known. Absent if none was. */
  rejudged?: number;
}

/** Samples and their verdicts, in the data folder's SQLite database. */
export class Store {
  readonly weather: StoredWeather;
  readonly importedFiles: ImportedFiles;
  private readonly database: Database;
  private readonly statements: Record<Kind, ReturnType<typeof sampleStatements>>;
  private readonly setLatest: Statement;

  constructor(folder: string, options: { create: boolean }) {
    this.database = openDatabase(folder, options);
    this.weather = new StoredWeather(this.database);
    this.importedFiles = new ImportedFiles(this.database);
    this.statements = {
      reading: sampleStatements(this.database, 'reading'),
      curve: sampleStatements(this.database, 'curve'),
    };
    this.setLatest = this.database.prepare(
      `INSERT INTO latest VALUES (@string, @kind, @time, @sequence, @verdict)
       ON CONFLICT DO UPDATE SET time = @time, sequence = @sequence, verdict = @verdict WHERE @live OR @time >= time`,
    );
  }

  /**
   * Stores samples with their verdicts, all or none, and skips those that it already holds.
   * A live sample always becomes its string's latest, even after the clock steps back; an imported one only if newer.
   */
  save(samples: Sample[], verdicts: Verdict[], source: 'live' | 'file'): SaveCounts {
    const counts: SaveCounts = { added: 0, relabelled: 0 };
    const live = Number(source === 'live');
    const saveOne = (sample: Sample, verdict: Verdict): void => {
      const { find, insert, relabel, rejudge } = this.statements[sample.kind];
      const points = sample.kind === 'curve' ? encodePoints(sample.points) : null;
      const row = { conditionsFrom: null, ...verdict, ...sample, points, arrived: Date.now() };
      const stored = (find.all(row) as Namesake[]).find((namesake) => isSame(namesake, sample));
      let sequence: number | bigint | undefined = stored?.sequence;
      // A silent device would otherwise fill every night with empty rows.
      const isBlank = live && sample.kind === 'reading' && sample.voltage === null && sample.current === null;
      if (stored) {
        if (sample.label !== null) counts.relabelled += relabel.run({ label: sample.label, sequence }).changes;
        if (improves(stored, sample, verdict))
          counts.rejudged = (counts.rejudged ?? 0) + rejudge.run({ ...row, sequence }).changes;
        else if (!live) return;
      } else if (!isBlank) {
        sequence = insert.run(row).lastInsertRowid;
        counts.added++;
      }
      const { string, kind, time } = sample;
      this.setLatest.run({ string, kind, time, sequence: sequence ?? null, verdict: JSON.stringify(verdict), live });
    };
    this.database
      .transaction(() => {
        for (const [index, sample] of samples.entries()) saveOne(sample, verdicts[index]);
      })
      .immediate();
    return counts;
  }

  latestVerdict(string: string, kind: Kind): Verdict | null {
    const query = this.database.prepare<string[], string>('SELECT verdict FROM latest WHERE string = ? AND kind = ?');
    return JSON.parse(query.pluck().get(string, kind) ?? 'null');
  }

  latestCurve(string: string): Curve | null {
    const latest = "SELECT sequence FROM latest WHERE string = ? AND kind = 'curve'";
    const row = this.database
      .prepare<string, CurveRow>(`${selectSamples('curve')} WHERE sequence = (${latest})`)
      .get(string);
    return row ? curveOf(row) : null;
  }

  /** In time order. */
  *readings(): Generator<Reading> {
    yield* this.database.prepare<[], Reading>(`${selectSamples('reading')} ORDER BY time, sequence`).iterate();
  }

  /** In time order. Files reuse names such as c1, so a name that was given out already gets a number after it. */
  *curves(): Generator<Curve> {
    const uses = new Map<string, number>();
    for (const row of this.database
      .prepare<[], CurveRow>(`${selectSamples('curve')} ORDER BY time, sequence`)
      .iterate()) {
      let id = row.id;
      for (let count = uses.get(row.id) ?? 0; uses.has(id); id = `${row.id}~${count}`) uses.set(row.id, ++count);
      uses.set(id, 1);
      yield curveOf({ ...row, id });
    }
  }

  close(): void {
    this.database.close();
  }
}
