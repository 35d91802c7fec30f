import { lineSettings } from '../bus/endpoint.ts';
import type { LinkSettings } from '../device.ts';
import type { TracerProfile } from '../profile.ts';
import { resolveEndpoint } from '../settings.ts';
import { findTracer } from './find-tracer.ts';
import { identifyUnit, type ProfileMatch } from './identify-unit.ts';
import { onOwnHub } from './own-hub.ts';
import { checkUnits, linesOf, PACE, unitsOf } from './scan-plan.ts';
import { UnitSearch } from './unit-search.ts';

export interface FoundUnit {
  /** What reaches it. */
  link: LinkSettings & { unit: number };
  /** The likeliest first. Empty where it answers but no profile fits. */
  matches: ProfileMatch[];
}

export interface ScanResult {
  tracer: TracerProfile | null;
  units: FoundUnit[];
  /** The units that there was no time for: on the line that answered, or on none. */
  unasked: number[];
}

export interface ScanOptions {
  /** Each of these is asked on every line, however long that takes. */
  units?: number[];
  onProgress(activity: string): void;
}

const profilesOf = ({ matches }: FoundUnit): string => matches.map(({ profile }) => profile.name).join();

/** Searches one line, and identifies what answers there. `known` is what earlier lines gave. */
async function scanLine(
  line: LinkSettings,
  known: FoundUnit[] | null,
  { units: wanted, onProgress }: ScanOptions,
): Promise<Omit<ScanResult, 'tracer'>> {
  const medium = line.serial || line.transparent ? 'rtu' : 'tcp';
  const name = lineSettings(resolveEndpoint(line));
  const units = unitsOf(line, wanted);
  const isNew = (unit: number): boolean => !known?.some(({ link }) => link.unit === unit);
  const { whole, brief, glance } = PACE.budgetMs;
  const search = new UnitSearch(
    { connectPauseSeconds: medium === 'tcp' ? PACE.connectPauseSeconds : 0, ...line },
    {
      units,
      waitMs: line.timeoutSeconds === undefined ? PACE.waitMs[medium] : 1000 * line.timeoutSeconds,
      budgetMs: (answered) => {
        if (wanted) return Number.POSITIVE_INFINITY;
        if (!known || answered.some(isNew)) return whole;
        return known.length === 0 ? brief : glance;
      },
      onProbe: (unit) => onProgress(`${name}: asking unit ${unit} (${search.asked.length} of at most ${units.length})`),
    },
  );
  const answered = (await search.run()).sort((a, b) => a - b);
  const { connectPauseSeconds } = search;
  const timing = {
    timeoutSeconds: Math.max(line.timeoutSeconds ?? 0, PACE.identifySeconds),
    connectPauseSeconds,
    listenSeconds: 0,
  };
  const refusesPause = medium === 'tcp' && connectPauseSeconds === 0;
  const found: FoundUnit[] = [];
  await onOwnHub(async (hub) => {
    for (const unit of answered) {
      const onTry = (profile: string): void => onProgress(`${name}: unit ${unit} answers; trying ${profile}`);
      const matches = await identifyUnit(hub, { ...line, ...timing, unit }, onTry);
      found.push({ link: { ...line, ...(refusesPause && { connectPauseSeconds }), unit }, matches });
    }
  });
  return { units: found, unasked: units.slice(search.asked.length) };
}

/** Finds what is on one serial port or at one HOST:PORT, and nowhere else. It only reads, and it never sweeps. */
export async function scanPort(given: LinkSettings, options: ScanOptions): Promise<ScanResult> {
  resolveEndpoint(given);
  checkUnits(given, options.units);
  options.onProgress('listening for another master, and ruling out a tracer');
  const result: ScanResult = { tracer: await findTracer(given), units: [], unasked: [] };
  if (result.tracer) return result;
  for (const [index, line] of linesOf(given).entries()) {
    if (given.tcp && result.units.length > 0) break;
    const { units, unasked } = await scanLine(line, index === 0 ? null : result.units, options);
    if (index === 0 || (result.units.length === 0 && units.length > 0)) result.unasked = unasked;
    // Many devices ignore parity, and a virtual port the baud rate too. But two devices may both be at unit 1.
    const isKnown = (found: FoundUnit): boolean =>
      result.units.some((known) => known.link.unit === found.link.unit && profilesOf(known) === profilesOf(found));
    result.units.push(...units.filter((found) => !isKnown(found)));
  }
  return result;
}
