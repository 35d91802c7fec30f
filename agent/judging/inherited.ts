// Incidents that the first release raised. Their readings may be gone, so judging cannot take them back.
import type { DayJudge } from '../../diagnosis/day-judge.ts';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { ALL_CLEAR, type DeviceTrouble, type Mark, type Spell } from '../../diagnosis/spells/spell.ts';
import { isHardwareFault, NORMAL, SENSOR_FAULT_VERDICT, UNKNOWN } from '../../models/classes.ts';
import { DAY } from '../../models/time.ts';
import type { CaseFile } from '../store/case-files.ts';
import type { StoredDays } from './stored-days.ts';

const PROOF = {
  /** Of the voltage. A smaller loss hides in healthy readings, and only days or curves can show it gone. */
  visibleLoss: 0.08,
  /** The share of the lost voltage that must be back. */
  mended: 0.5,
  /** In W/m². A resistance takes little voltage in less light. */
  light: 400,
};

/** The judged incident, but for a start that its evidence no longer reaches back to. */
export function withInheritedStart(
  judged: Incident,
  { started, opened }: NonNullable<CaseFile['inherited']>,
): Incident {
  const isOlder = Date.parse(judged.started) - Date.parse(started) > DAY;
  return {
    ...judged,
    started: started < judged.started ? started : judged.started,
    opened: opened < judged.opened ? opened : judged.opened,
    reason: judged.reason + (isOlder ? ` Before the upgrade, it had been open since ${opened.slice(0, 10)}.` : ''),
  };
}

function showsHealth({ verdict, evidence }: Incident, { source }: Spell, mark: Mark): boolean {
  const lost = evidence.voltageLoss ?? 0;
  const isBack = mark.voltageLoss < PROOF.mended * lost && mark.irradiance >= PROOF.light;
  if (verdict === 'short_circuit' || verdict === 'degradation')
    return isBack && (source === 'curve' || (lost >= PROOF.visibleLoss && mark.yardstick !== 'itself'));
  return source === 'curve' ? verdict !== SENSOR_FAULT_VERDICT : isHardwareFault(verdict) || verdict === UNKNOWN;
}

const earliest = (times: number[]): number => times.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);

/** When its device, or the last of its strings, was shown to be healthy. Null until then. */
export function healthyAt(incident: Incident, days: StoredDays, judge: DayJudge): number | null {
  const { device, verdict, strings, evidence } = incident;
  const since = Date.parse(evidence.lastSeen);
  const ofDevice = (id: string): number[] =>
    days
      .spellsSince(id, since)
      .filter((spell) => spell.verdict === ALL_CLEAR[verdict as DeviceTrouble] && spell.sure > since)
      .map(({ sure }) => sure);
  const ofString = (id: string): number[] => [
    judge.healthyAfter(id, since) ?? Number.POSITIVE_INFINITY,
    ...days
      .spellsSince(id, since)
      .filter((spell) => spell.verdict === NORMAL)
      .flatMap((spell) => (spell.marks ?? []).filter((mark) => mark.time > since && showsHealth(incident, spell, mark)))
      .map(({ time }) => time),
  ];
  const proofs = device !== null && verdict in ALL_CLEAR ? [ofDevice(device)] : strings.map(ofString);
  const time = Math.max(...proofs.map(earliest));
  return Number.isFinite(time) ? time : null;
}
