import type { Sample } from '../../firmware-bridge/samples.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { NORMAL } from '../../models/classes.ts';
import type { Plant } from '../../models/plant-description.ts';
import { TEMP_LIMITS } from '../gate/limits.ts';
import { advance } from '../incidents/episode.ts';
import { type BookState, blankBook, IncidentBook } from '../incidents/incident-book.ts';
import { type Evidence, isFaint, noteString } from '../incidents/string-signs.ts';
import type { Observation } from '../observation.ts';
import { rounded } from '../units.ts';
import { type Conclusion, NOT_JUDGED, type Verdict } from '../verdict.ts';
import { type Diagnosis, diagnose } from '../verdicts/diagnose.ts';
import { hasDailyShade, isShadeDue, noteLight } from './daily-shade.ts';
import { conditionsInferrer } from './infer-conditions.ts';
import { type GroupView, type Standing, standingOf, viewOf } from './moment.ts';
import { Neighbours } from './neighbours.ts';
import { readingOffsets, UNCALIBRATED } from './reading-trend.ts';
import { RecentReadings } from './recent-readings.ts';
import type { ReviewParts } from './review.ts';
import { reviewCurve } from './review-curve.ts';
import { readingFigures, reviewReading } from './review-reading.ts';
import { blankMemory, type StringMemory } from './string-memory.ts';

/** All that outlives a restart, as JSON. */
export interface MonitorState {
  strings: [id: string, memory: StringMemory][];
  book: BookState;
}

/** Splits items in time order into runs of one time, with one sample of each string and kind. */
function momentsOf<Item extends { sample: Sample }>(items: Item[]): Item[][] {
  const moments: Item[][] = [];
  const taken = new Set<string>();
  for (const item of items) {
    const { time, kind, string } = item.sample;
    if (moments.at(-1)?.[0].sample.time !== time || taken.has(kind + string)) {
      moments.push([]);
      taken.clear();
    }
    moments[moments.length - 1].push(item);
    taken.add(kind + string);
  }
  return moments;
}

/** The one pipeline, for devices and for files: it judges each sample, then holds it against neighbours and the past. */
export class Monitor {
  readonly book: IncidentBook;
  /** It may be replaced between calls. */
  bundle: Bundle;
  private readonly site: Plant;
  private readonly bookState: BookState;
  private readonly memories = new Map<string, StringMemory>();
  private readonly recent = new Map<string, RecentReadings>();
  private readonly neighbours: Neighbours<Standing, GroupView>;
  private readonly inferConditions: ReturnType<typeof conditionsInferrer>;

  /** What was learnt of a string is dropped if the site file now describes it otherwise. */
  constructor(site: Plant, bundle: Bundle, state: MonitorState | null = null, incidentPrefix = '') {
    [this.site, this.bundle, this.bookState] = [site, bundle, state?.book ?? blankBook()];
    this.book = new IncidentBook(this.bookState, site, incidentPrefix);
    const known = new Map(state?.strings);
    for (const { id, twin } of site.strings.values()) {
      const [design, memory] = [JSON.stringify(twin.design), known.get(id)];
      this.memories.set(id, memory?.design === design ? memory : blankMemory(design));
      this.recent.set(id, new RecentReadings());
    }
    this.book.end(
      Date.now(),
      ({ subject, source }) => !(source === 'device' ? site.devices : site.strings).has(subject),
    );
    this.neighbours = new Neighbours(site, viewOf);
    this.inferConditions = conditionsInferrer(site, (string) => this.memoryOf(string).air);
  }

  get state(): MonitorState {
    return { strings: [...this.memories], book: this.bookState };
  }

  /** The time of the last sample of its kind that the string's memory holds. */
  lastSeen({ string, kind }: Sample): number {
    return this.memoryOf(string).seen[kind].time;
  }

  /** After a repair: the string learns its healthy offset anew. */
  recalibrate(string: string): void {
    const { design, seen, shade } = this.memoryOf(string);
    this.memories.set(string, { ...blankMemory(design), seen, shade });
  }

  /** Takes samples in time order. One call must end before the next begins, and must not split a moment. */
  async observe(observations: Observation[]): Promise<Verdict[]> {
    const diagnoses = await diagnose(momentsOf(observations).flatMap(this.inferConditions), this.site, this.bundle);
    for (const moment of momentsOf(diagnoses)) {
      const standings = moment.map((diagnosis) => this.stand(diagnosis));
      for (const [index, diagnosis] of moment.entries()) await this.review(diagnosis, standings[index]);
    }
    return diagnoses.map(({ verdict }) => verdict);
  }

  private memoryOf(string: string): StringMemory {
    return this.memories.get(string) as StringMemory;
  }

  /** Sets a reading against its calibrated twin, where its neighbours can see it. */
  private stand({ sample, expected, verdict }: Diagnosis): Standing | null {
    if (sample.kind !== 'reading') return null;
    const { string, time, voltage, current } = sample;
    let standing: Standing | null = null;
    if (expected && voltage !== null && current !== null) {
      const trend =
        verdict.basis === 'sensors' || verdict.basis === 'neighbours'
          ? this.memoryOf(string).readings[verdict.basis]
          : null;
      const offsets = trend && readingOffsets(trend, expected.conditions);
      verdict.calibration = offsets && rounded(offsets, 2);
      standing = standingOf({ voltage, current }, expected, offsets ?? UNCALIBRATED);
      this.recent.get(string)?.add(sample, expected.conditions.irradiance);
    }
    this.neighbours.note(string, time, standing);
    return standing;
  }

  private readonly nameLoss = async (sample: Sample): Promise<Conclusion> => {
    const [{ verdict: named }] = await diagnose([{ sample }], this.site, this.bundle);
    return { verdict: named.verdict, cause: named.cause, confidence: named.confidence, reason: named.reason };
  };

  private async review(diagnosis: Diagnosis, standing: Standing | null): Promise<void> {
    const { sample, verdict, expected } = diagnosis;
    if (sample.kind === 'curve' && sample.isUntimed) return;
    const { string, time, kind } = sample;
    const memory = this.memoryOf(string);
    const step = advance(memory.seen[kind], time);
    const temperatures = [sample.moduleTemp, kind === 'reading' ? sample.ambientTemp : null];
    if (verdict.cause !== 'sensor_fault' && temperatures.some((value) => value !== null && value <= TEMP_LIMITS.snow))
      memory.coldAt = time;

    const parts: ReviewParts = { memory, book: this.book, nameLoss: this.nameLoss };
    let found: Partial<Evidence> = {};
    if (kind === 'curve') found.figures = await reviewCurve(diagnosis, parts);
    else if (standing) {
      const recent = this.recent.get(string) as RecentReadings;
      const doubts =
        verdict.verdict === NOT_JUDGED
          ? {}
          : await reviewReading(diagnosis, { standing, recent, group: this.neighbours.around(string, time), ...parts });
      found = { isSkyBroken: recent.isSkyBroken(time), ...doubts, ...readingFigures(diagnosis, standing) };
    } else if (verdict.cause !== 'sensor_fault') return;

    const isShaded = verdict.verdict === 'shading' && !isFaint(verdict, found.figures);
    if (
      expected &&
      (verdict.verdict === NORMAL || (isShaded && !found.isSkyBroken && !this.book.pendingOn('snow', string)))
    ) {
      noteLight(memory.shade, time, expected.conditions.irradiance, isShaded);
    }
    const shade = {
      isShadeDue: isShadeDue(memory.shade, time),
      hasDailyShade: this.book.openOn('shading', string) !== null || isShaded ? hasDailyShade(memory.shade) : false,
    };
    noteString(this.book, { time, verdict, step, sinceCold: time - memory.coldAt, ...shade, ...found });
  }
}
