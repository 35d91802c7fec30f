import type { AnswerKey, Answers } from '../../api/schemas/setup.ts';
import type { Datasheet } from '../../models/plant.ts';
import { findMistakes } from '../site/mistakes.ts';
import type { StringEntry } from '../site/schema.ts';
import { defaultSensors, profileOf } from '../site/sensors.ts';
import type { ListedDevice } from './device-lines.ts';
import { readModuleValue, splitNumber } from './module-values.ts';
import { isOptional, keysOf, MODULE_QUESTIONS, QUESTIONS } from './questions.ts';

/** A site file's content, before it is checked. An answer that is no number stays text, for the check to name. */
export interface SiteDraft {
  site: Record<string, unknown>;
  modules: Record<string, Record<string, unknown>>;
  strings: Record<string, Record<string, unknown>>;
  devices: Record<string, object>;
}

export interface DraftMistake {
  /** The answer at fault. Null where no single one is, and the message starts with the place. */
  key: AnswerKey | null;
  message: string;
}

const MOST_INPUTS = 255;
const LONGEST_MODULE_ID = 60;

function numberFrom(text: string | undefined): number | string | undefined {
  const { value, unit } = splitNumber(text ?? '');
  return Number.isFinite(value) && /^°?$/.test(unit) ? value : text;
}

function moduleFrom(answers: Answers): Record<string, unknown> {
  const known: Partial<Datasheet> = {};
  const entries = keysOf(MODULE_QUESTIONS).map((key) => {
    known[key] = readModuleValue(key, answers[key] ?? '', known) ?? undefined;
    return [key, known[key] ?? answers[key]];
  });
  return Object.fromEntries(entries);
}

function inputsUpTo(count: unknown): number[] | null {
  const isCount = typeof count === 'number' && Number.isInteger(count) && count >= 1 && count <= MOST_INPUTS;
  return isCount ? Array.from({ length: count }, (_, index) => index + 1) : null;
}

/** A string on each input in use, and one on each tracer. Only the installer can say that one is isolated. */
function stringsFrom(answers: Answers, module: string, devices: ListedDevice[]): SiteDraft['strings'] {
  const asked = inputsUpTo(numberFrom(answers.strings));
  const parallel = numberFrom(answers.parallel);
  const design = { module, series: numberFrom(answers.series), parallel: parallel === 1 ? undefined : parallel };
  const metered = devices
    .filter(({ settings, inputs }) => profileOf(settings)?.abilities.includes('strings') && inputs?.length !== 0)
    .flatMap(({ id, inputs }) => (asked ?? inputs ?? [1]).map((input) => ({ device: id, input })));
  const traced = devices
    .filter(({ settings }) => profileOf(settings)?.kind === 'tracer')
    .map(({ id }) => ({ tracer: id }));
  const wirings: Partial<StringEntry>[] = [...metered, ...traced];
  const { weather } = defaultSensors(wirings, new Map(devices.map(({ id, settings }) => [id, settings])));
  const entries = (wirings.length > 0 ? wirings : (asked ?? [1]).map(() => ({}))).map((wiring) => ({
    // Beside an inverter's strings, a tracer has a module of its own.
    ...('tracer' in wiring && metered.length > 0 ? { module, series: 1 } : design),
    ...wiring,
    weather: weather.length > 1 ? weather[0] : undefined,
  }));
  return Object.fromEntries(entries.map((entry, index) => [`s${index + 1}`, entry]));
}

export function draftSite(answers: Answers, moduleName: string, devices: ListedDevice[]): SiteDraft {
  const words = moduleName.toLowerCase().match(/[\p{L}\p{N}+]+/gu) ?? ['module'];
  const module = words.join('-').slice(0, LONGEST_MODULE_ID);
  const { name, timezone, latitude, longitude } = answers;
  return {
    site: { name, timezone, latitude: numberFrom(latitude), longitude: numberFrom(longitude) },
    modules: { [module]: moduleFrom(answers) },
    strings: stringsFrom(answers, module, devices),
    devices: Object.fromEntries(devices.map(({ id, settings }) => [id, settings])),
  };
}

/** What the site file's own checks find, each traced back to its answer. */
export function draftMistakes(draft: SiteDraft, answers: Answers): DraftMistake[] {
  // Through JSON, so that what was not answered is absent.
  const mistakes = findMistakes(JSON.parse(JSON.stringify(draft))).map(({ path, message }): DraftMistake => {
    const key = keysOf(QUESTIONS).find((candidate) => path[0] !== 'devices' && candidate === path.at(-1));
    if (!key) return { key: null, message: `${path.join('.')}: ${message}` };
    const isMissing = answers[key] === undefined && !isOptional(key);
    return { key, message: isMissing ? `is missing: ${QUESTIONS[key].asks}` : message };
  });
  if (answers.strings !== undefined && !inputsUpTo(numberFrom(answers.strings))) {
    mistakes.push({ key: 'strings', message: `must be a whole number from 1 to ${MOST_INPUTS}` });
  }
  // Every string repeats a wrong `series`.
  return [...new Map(mistakes.map((mistake) => [mistake.key ?? mistake.message, mistake])).values()];
}
