import type { Curve, IvPoint } from '../samples.ts';
import type { Field } from './column-names.ts';
import { BadRow, FileError, quoted } from './file-error.ts';
import { type RowReader, timeOrNone } from './row-reader.ts';
import type { Row } from './rows.ts';
import type { SkipLog } from './skip-log.ts';
import { MINUTE, parseTime } from './times.ts';

export const MAX_POINTS = 100_000;
/** Where every point has its own time, those of one sweep lie this close together. */
const LONGEST_SWEEP = MINUTE;
const NEEDED: Field[] = ['curve', 'voltage', 'current'];

/** Has the last word on a curve. It throws BadRow to skip it. */
type CurveCheck = (curve: Curve) => Curve;

/** Curves in the order of their first rows, each as soon as its last row has been read. */
export async function* nativeCurves(reader: RowReader, log: SkipLog, check: CurveCheck): AsyncGenerator<Curve> {
  const drafts = new Map<string, CurveDraft>();
  for await (const rows of reader.table.rows()) {
    for (const row of rows) {
      try {
        const id = reader.table.curveId(row);
        if (id === null) throw new BadRow('the curve id is missing. Every point needs it.');
        if (!drafts.has(id)) drafts.set(id, new CurveDraft(reader, id, row.line));
        drafts.get(id)?.add(row);
      } catch (error) {
        log.skip(row.line, error);
      }
    }
    for (const [id, draft] of drafts) {
      if ((reader.survey.lastLineOfCurve.get(id) ?? 0) > (rows.at(-1)?.line ?? 0)) break;
      drafts.delete(id);
      const curve = draft.finish(log, check);
      if (curve) yield curve;
    }
  }
}

/** A curve whose rows are still arriving. Each condition comes from the first row that has it. */
class CurveDraft {
  readonly #reader: RowReader;
  readonly #id: string;
  readonly #firstLine: number;
  readonly #points: IvPoint[] = [];
  #start: { time: number; text: string } | undefined;
  #string: string | null = null;
  #irradiance: number | null = null;
  #moduleTemp: number | null = null;
  #label: string | null = null;
  #rows = 0;
  #everyRowHasTime = true;
  /** A bad condition spoils the curve, where a bad point spoils only its row. */
  #spoiled: { line: number; error: BadRow } | undefined;

  constructor(reader: RowReader, id: string, firstLine: number) {
    this.#reader = reader;
    this.#id = id;
    this.#firstLine = firstLine;
  }

  add(row: Row): void {
    if (this.#spoiled) return;
    this.#rows += 1;
    this.#reader.checkWidth(row, NEEDED);
    try {
      this.#addConditions(row);
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      this.#spoiled = { line: row.line, error };
      return;
    }
    this.#addPoint(row);
  }

  finish(log: SkipLog, check: CurveCheck): Curve | undefined {
    try {
      if (this.#spoiled) throw this.#spoiled.error;
      const isTimed = this.#reader.table.header.columns.time !== undefined;
      if (isTimed && !this.#start) throw new BadRow('the time is missing. Give it on the first row.');
      if (this.#points.length === 0 && this.#rows > 1) throw new BadRow('it has no usable point.');
      const string = this.#reader.stringOrDefault(this.#string);
      const curve = check({
        kind: 'curve',
        id: this.#id,
        ...timeOrNone(this.#start?.time),
        string,
        irradiance: this.#irradiance,
        moduleTemp: this.#moduleTemp,
        label: this.#label,
        points: this.#points,
      });
      log.foundSample();
      return curve;
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      const problem = new BadRow(`all of curve ${quoted(this.#id)} is skipped: ${error.message}`);
      log.skip(this.#spoiled?.line ?? this.#firstLine, problem);
      return undefined;
    }
  }

  #addConditions(row: Row): void {
    const reader = this.#reader;
    const text = reader.table.timeText(row);
    if (text === '') this.#everyRowHasTime = false;
    else if (!this.#start) this.#start = { time: reader.time(row), text };
    else if (text !== this.#start.text && !this.#isSameSweep(this.#start.text, text)) throw this.#reused(row, text);
    const string = reader.table.string(row);
    this.#string ??= string;
    if (string !== null && string !== this.#string) throw this.#reused(row, string);
    this.#irradiance ??= reader.number(row, 'irradiance');
    this.#moduleTemp ??= reader.number(row, 'module_temp');
    this.#label ??= reader.table.label(row);
  }

  #addPoint(row: Row): void {
    const { table } = this.#reader;
    const voltage = this.#reader.number(row, 'voltage');
    const current = this.#reader.number(row, 'current');
    // A first row may hold the conditions alone.
    if (voltage === null && current === null && row.line === this.#firstLine && !table.isBare) return;
    if (voltage === null || current === null) {
      throw new BadRow(`a point of curve ${quoted(this.#id)} has no ${voltage === null ? 'voltage' : 'current'}.`);
    }
    if (this.#points.push({ voltage, current }) > MAX_POINTS) {
      const problem = `curve ${quoted(this.#id)} has over 100,000 points. Give each sweep an id of its own.`;
      throw new FileError('too_large', table.path, row.line, problem);
    }
  }

  #isSameSweep(startText: string, text: string): boolean {
    const [start, clock] = [startText, text].map((time) => parseTime(time)?.[this.#reader.survey.dateOrder]);
    if (start === undefined || clock === undefined) throw new BadRow(`time ${quoted(text)} cannot be read.`);
    return Math.abs(clock - start) <= (this.#everyRowHasTime ? LONGEST_SWEEP : 0);
  }

  #reused(row: Row, value: string): FileError {
    const problem = `curve ${quoted(this.#id)} began on line ${this.#firstLine} with another time or string than ${quoted(value)}. Give each sweep an id of its own.`;
    return new FileError('reused_curve_id', this.#reader.table.path, row.line, problem);
  }
}
