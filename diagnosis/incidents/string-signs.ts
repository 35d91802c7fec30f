// What one verdict means for each of a string's episodes.
import { isHardwareFault, NORMAL } from '../../models/classes.ts';
import { DAY } from '../../models/time.ts';
import { NOT_JUDGED, type Verdict } from '../verdict.ts';
import type { Episode, Figures, Sign } from './episode.ts';
import type { IncidentBook } from './incident-book.ts';
import { trackOf } from './rules.ts';

/** A verdict, and what the string's past adds to it. */
export interface Evidence extends Pick<Sign, 'time' | 'step' | 'figures' | 'lostPower'> {
  verdict: Verdict;
  /** Shade came at this time of day before; and at some time of day, it keeps coming. */
  isShadeDue: boolean;
  hasDailyShade: boolean;
  /** Clouds may be why the string and its sensor disagree. */
  isSkyBroken?: boolean;
  /** Since it was last cold enough for snow. */
  sinceCold: number;
  /** It gives nothing, and was not judged because of the cold. */
  mayBeSnow?: boolean;
  /** Why its sensor is doubted, though the sample was judged. */
  sensorDoubt?: string;
}

/** Shares of the expected power. Thinner snow cannot be told from dirt. */
const SNOW = { under: 0.55, goneFrom: 0.85, leastIrradiance: 80, liesFor: DAY / 2, meltsWithin: 2 * DAY };

/** A resistance takes voltage in step with the current, so weak light proves nothing of it. */
function isHardwareMended({ verdict, figures: faulty }: Episode, now: Figures, nowVerdict: string): boolean {
  if (verdict === 'open_circuit') return nowVerdict === NORMAL || now.currentLoss < (faulty?.currentLoss ?? 1) / 2;
  if (!faulty) return nowVerdict === NORMAL;
  const lightShare = verdict === 'degradation' ? Math.min(1, now.irradiance / faulty.irradiance) : 1;
  const isBack = now.voltageLoss < 0.5 * faulty.voltageLoss * lightShare;
  return lightShare > 0.7 && (nowVerdict === NORMAL ? isBack || faulty.voltageLoss < 0.04 : now.voltageLoss < -0.03);
}

/** A loss near the border between two classes is one fault, whichever name each reading gets. */
function isSameLoss(episode: Episode | null, { verdict, source, figures }: Sign): boolean {
  if (!episode?.figures || !figures || verdict === 'open_circuit' || episode.verdict === 'open_circuit') return false;
  if (source !== episode.source) return source === 'reading';
  return source === 'reading' && Math.abs(figures.voltageLoss - episode.figures.voltageLoss) < 0.08;
}

/** Losses against the calibrated twin that a low sun or a drifting sensor explains. */
const FAINT = { voltage: 0.035, current: 0.2 };

/** The models see the datasheet's twin. What they find in a reading is no evidence if the string's own level hides it. */
export function isFaint({ kind, verdict, accumulated, calibration }: Verdict, figures?: Figures): boolean {
  if (kind !== 'reading' || accumulated || !figures) return false;
  const isSuspect = verdict === 'shading' || (isHardwareFault(verdict) && calibration !== null);
  return isSuspect && Math.abs(figures.voltageLoss) < FAINT.voltage && figures.currentLoss < FAINT.current;
}

function isSameShadow(shade: Episode | null, now: Figures): boolean {
  const then = shade?.figures;
  return !!then && Math.abs(then.voltageLoss - now.voltageLoss) + Math.abs(then.currentLoss - now.currentLoss) < 0.08;
}

function noteSnow(book: IncidentBook, string: string, sign: Sign, { sinceCold, isShadeDue }: Evidence): void {
  const { figures } = sign;
  if (!figures || figures.irradiance < SNOW.leastIrradiance) return;
  const power = (1 - figures.voltageLoss) * (1 - figures.currentLoss);
  const isOpen = book.openOn('snow', string) !== null;
  // A string above its best voltage is held there by its inverter.
  const isCovered =
    power < SNOW.under &&
    figures.voltageLoss > -0.07 &&
    figures.currentLoss > 0.25 &&
    sinceCold < SNOW.liesFor &&
    !isShadeDue;
  if (power >= SNOW.goneFrom || sinceCold > SNOW.meltsWithin) book.contradict('snow', string, sign);
  else if (isOpen || (isCovered && !book.openOn('hardware', string))) {
    const reason =
      'The string gives a fraction of its power for hours on end, in freezing weather: snow covers the modules.';
    book.support(string, { ...sign, verdict: 'snow', reason });
  }
  if (book.openOn('snow', string))
    for (const track of ['shading', 'other'] as const) book.withdraw(track, string, sign.time);
}

function noteSensor(
  book: IncidentBook,
  string: string,
  sign: Sign,
  { verdict, sensorDoubt, isSkyBroken }: Evidence,
): void {
  const { time, step, source, figures } = sign;
  const mayBeCloud = isSkyBroken && figures && figures.currentLoss < -0.2 && figures.irradiance > SNOW.leastIrradiance;
  if ((verdict.cause === 'sensor_fault' && !mayBeCloud) || sensorDoubt) {
    book.support(string, { time, step, source, figures, verdict: 'sensor_fault', reason: sensorDoubt ?? sign.reason });
  } else if (verdict.verdict !== NOT_JUDGED && verdict.basis === 'sensors') {
    book.contradict(
      'sensor_fault',
      string,
      sign,
      (open) => (figures?.irradiance ?? 0) >= 0.8 * Math.min(open.figures?.irradiance ?? 0, 800),
    );
  }
}

export function noteString(book: IncidentBook, evidence: Evidence): void {
  const { time, figures, lostPower, step } = evidence;
  const { string, verdict, kind: source, reason, accumulated, cause } = evidence.verdict;
  const sign: Sign = { time, step, verdict, source, reason, accumulated, figures, lostPower };
  noteSensor(book, string, sign, evidence);
  if (verdict !== NOT_JUDGED || cause === 'low_light' || evidence.mayBeSnow) noteSnow(book, string, sign, evidence);
  if (verdict === NOT_JUDGED || verdict === 'snow' || !figures || isFaint(evidence.verdict, figures)) return;

  const track = verdict === NORMAL ? null : trackOf(verdict);
  if (isHardwareFault(verdict)) {
    const known = book.openOn('hardware', string) ?? book.pendingOn('hardware', string);
    book.support(string, sign, { isSame: isSameLoss(known, sign) });
    if (book.openOn('hardware', string)) {
      book.withdraw('other', string, time);
      // In the morning's weak light, the same loss passed for a shadow.
      if (isSameShadow(book.openOn('shading', string), figures)) book.withdraw('shading', string, time);
    }
  } else book.contradict('hardware', string, sign, (open) => isHardwareMended(open, figures, verdict));

  if (track === 'other' || track === 'soiling') book.support(string, sign);
  else if (track !== 'hardware') book.contradict('other', string, sign, () => verdict === NORMAL);
  if (verdict === NORMAL) book.contradict('soiling', string, sign);

  const mayBeCloud = evidence.isSkyBroken && !book.openOn('shading', string);
  if (track === 'shading' && !mayBeCloud && !book.pendingOn('snow', string)) {
    const daily = evidence.isShadeDue ? ' It comes at this time every day.' : '';
    book.support(
      string,
      { ...sign, reason: reason + daily },
      { isSure: evidence.isShadeDue && evidence.hasDailyShade },
    );
  } else if (verdict === NORMAL || track === 'soiling')
    book.contradict('shading', string, sign, () => !evidence.hasDailyShade);
}
