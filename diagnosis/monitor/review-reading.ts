import type { Reading } from '../../firmware-bridge/samples.ts';
import { isHardwareFault, NORMAL, UNKNOWN } from '../../models/classes.ts';
import type { Expectation } from '../../models/physics/twin.ts';
import { STC } from '../../models/plant.ts';
import { DAY, MINUTE } from '../../models/time.ts';
import type { Evidence } from '../incidents/string-signs.ts';
import { percent } from '../units.ts';
import { type Conclusion, notJudged } from '../verdict.ts';
import type { Diagnosis } from '../verdicts/diagnose.ts';
import { caveatOf, extent, isOrAre, readingReason } from '../verdicts/reasons.ts';
import { isShadeDue } from './daily-shade.ts';
import { type GroupView, gateLimit, gateProbe, type Standing } from './moment.ts';
import { followReading } from './reading-trend.ts';
import type { RecentReadings } from './recent-readings.ts';
import { overrule, type ReviewParts } from './review.ts';

export interface ReadingParts extends ReviewParts {
  standing: Standing;
  group: GroupView;
  recent: RecentReadings;
}

/** In W/m². Above this the sun is too high for the long shadows that bypass a module or two. */
const LOW_SUN = 780;
/** The loss of voltage that the models name most surely as the smallest kind. */
const MAGNIFIED = 0.13;
const LEAST_BYPASSED = 0.07;

const isVoltageOnly = ({ losses }: Standing): boolean => losses.voltage > 0.03 && losses.current < 0.12;

/** Causes outside the string, which only other readings reveal. */
function gate({ sample, verdict }: Diagnosis, { standing, group, recent, book }: ReadingParts): Conclusion | null {
  const stale = recent.gateStale(sample.time);
  if (stale || verdict.verdict === NORMAL || verdict.verdict === 'open_circuit') return stale;
  const isProbeSuspect = verdict.verdict !== 'shading' || book.openOn('sensor_fault', sample.string) !== null;
  return (
    recent.gateFastCloud(sample.time) ??
    gateLimit(standing, group, recent.isAtCeiling) ??
    (isProbeSuspect && isVoltageOnly(standing) ? gateProbe(standing, group, sample as Reading) : null)
  );
}

/** Chooses among the causes that one reading cannot separate. */
function chooseCause(
  { sample, verdict, expected }: Diagnosis,
  { standing, memory, book, recent, group }: ReadingParts,
): string {
  const { string, time } = sample;
  const name = verdict.verdict;
  const { losses } = standing;
  const lasting = book.openOn('hardware', string);
  if (name !== NORMAL && !lasting && book.openOn('snow', string)) return 'snow';
  // Rows shade each other all day in winter, and snow lies still: so it must be this string alone, and mild.
  const isOwnLoss = isVoltageOnly(standing) && losses.voltage - (group.company?.voltageLoss ?? 0) > LEAST_BYPASSED;
  const isMild = time - memory.coldAt > 2 * DAY;
  const hasOutlastedShade = recent.noteVoltageLoss(time, isOwnLoss && isMild ? losses.voltage : null);
  if (hasOutlastedShade && name === 'shading' && !lasting) return 'short_circuit';
  if (lasting && lasting.verdict !== 'open_circuit') {
    // In weak light the models take a known fault for a shadow.
    return name === 'shading' && isVoltageOnly(standing) && (hasOutlastedShade || lasting.support.ms > 30 * MINUTE)
      ? lasting.verdict
      : name;
  }
  if (name === 'open_circuit' || !(isHardwareFault(name) || name === UNKNOWN)) return name;
  const isLowSun = (expected as Expectation).conditions.irradiance < LOW_SUN;
  if (book.pendingOn('snow', string) || (isLowSun && isShadeDue(memory.shade, time))) return 'shading';
  // A neighbour that differs in current too may be the shaded one.
  return verdict.basis === 'neighbours' && name !== UNKNOWN && Math.abs(losses.current) > 0.12 ? 'shading' : name;
}

async function addUp(diagnosis: Diagnosis, parts: ReadingParts): Promise<string | undefined> {
  const { sample, verdict, twin } = diagnosis;
  const { standing, group, memory, nameLoss } = parts;
  const { basis } = verdict;
  if ((basis !== 'sensors' && basis !== 'neighbours') || verdict.verdict === 'snow') return undefined;
  const trend = memory.readings[basis];
  const { conditions } = diagnosis.expected as Expectation;
  const isNormal = verdict.verdict === NORMAL;
  const steady = followReading(trend, { time: sample.time, conditions, isNormal, company: group.company, ...standing });
  if (steady.voltage > 0 && (isNormal || verdict.verdict === 'shading') && group.sharedLoss === null) {
    const { vmp, imp } = twin.rated;
    const voltage = vmp * (1 - Math.max(steady.voltage, MAGNIFIED));
    const named = await nameLoss({ ...(sample as Reading), ...STC, voltage, current: imp });
    const reason =
      `For hours of full sun, the voltage has stayed ${percent(steady.voltage)} below its own healthy level: resistance ` +
      `is added, or ${isOrAre(extent(steady.voltage, twin.design))} shorted. An I-V curve tells which.`;
    if (isHardwareFault(named.verdict)) overrule(diagnosis, { ...named, reason, accumulated: true });
  } else if (
    steady.current > 0 &&
    (isNormal || (verdict.verdict === 'shading' && standing.losses.current < steady.current + 0.12))
  ) {
    const reason = `All day long, the current has stayed ${percent(steady.current)} below its own healthy level: dirt covers the modules. If they are clean, the irradiance sensor reads high.`;
    overrule(diagnosis, { verdict: 'soiling', confidence: null, reason, accumulated: true });
  }
  if (!trend.excess.isAlarmed || basis !== 'sensors') return undefined;
  return `The strings have long given ${percent(trend.excess.loss)} more current than the irradiance allows: the sensor is dirty, shaded or drifting.`;
}

/** Holds a judged reading against its neighbours and its past. */
export async function reviewReading(
  diagnosis: Diagnosis,
  parts: ReadingParts,
): Promise<Pick<Evidence, 'sensorDoubt' | 'mayBeSnow'>> {
  const { sample, verdict, twin } = diagnosis;
  const { group, memory, book } = parts;
  const isCold =
    sample.time - memory.coldAt < 10 * MINUTE ||
    (sample.time - memory.coldAt < DAY && book.openOn('snow', sample.string));
  if (verdict.verdict === 'open_circuit' && isCold && group.working === 0 && !book.openOn('hardware', sample.string)) {
    if (book.openOn('snow', sample.string))
      overrule(diagnosis, { verdict: 'snow', reason: 'The string gives nothing: snow covers the modules.' });
    else
      overrule(
        diagnosis,
        notJudged('inverter_off', 'nothing works, and it is cold enough for snow to cover the modules'),
      );
    return { mayBeSnow: true };
  }
  const ruling = gate(diagnosis, parts);
  if (ruling) {
    overrule(diagnosis, ruling);
    return {};
  }
  const cause = chooseCause(diagnosis, parts);
  if (cause !== verdict.verdict) {
    const point = { voltage: verdict.measured.vmp as number, current: verdict.measured.imp as number };
    const reason =
      readingReason(cause, point, diagnosis.expected as Expectation, twin.design) + caveatOf(verdict.basis);
    overrule(diagnosis, { verdict: cause, confidence: null, reason });
  }
  return { sensorDoubt: await addUp(diagnosis, parts) };
}

export function readingFigures(
  { verdict, expected }: Diagnosis,
  { residuals, offsets }: Standing,
): Pick<Evidence, 'figures' | 'lostPower'> {
  const { vmp, imp, pmp, conditions } = expected as Expectation;
  const [voltage, current] = [
    (1 + residuals.voltage) / (1 + offsets.voltage),
    (1 + residuals.current) / (1 + offsets.current),
  ];
  const resistance = ((offsets.voltage - residuals.voltage) * vmp) / (Math.max(0.1, 1 + residuals.current) * imp);
  const confidence = verdict.confidence ?? undefined;
  return {
    figures: {
      voltageLoss: 1 - voltage,
      currentLoss: 1 - current,
      resistance,
      irradiance: conditions.irradiance,
      confidence,
    },
    lostPower: pmp * (1 + offsets.voltage) * (1 + offsets.current) * (1 - voltage * current),
  };
}
