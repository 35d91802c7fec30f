import { OUTAGE, SENSOR_FAULT_VERDICT } from '../../../models/classes.ts';
import type { Plant, PlantString } from '../../../models/plant-description.ts';
import type { Finding } from '../../findings/finding.ts';
import { TIMING } from '../limits.ts';
import { endOf, energyOf, type Stage } from './stage.ts';

/** The devices whose trouble would give a string this verdict. */
function devicesBehind(verdict: string, { source, voltageSource, weather, temperatureDevice }: PlantString): unknown[] {
  if (verdict === SENSOR_FAULT_VERDICT) return [weather, temperatureDevice];
  return verdict === OUTAGE || verdict === 'open_circuit' ? [source?.device, voltageSource?.device] : [];
}

function explains(cause: Finding, finding: Finding, { strings }: Plant): boolean {
  const margin = TIMING[finding.source];
  return (
    finding.device === null &&
    finding.opened >= cause.started &&
    finding.started >= cause.started - margin &&
    finding.lastSeen <= endOf(cause) + margin &&
    finding.strings.some((id) => devicesBehind(finding.verdict, strings.get(id) as PlantString).includes(cause.device))
  );
}

/** A device that is silent or stopped explains what its strings show meanwhile, and takes over their cost. */
export const dropExplained: Stage = (findings, { plant }) => {
  const causes = findings.filter(({ device, verdict }) => device !== null && verdict !== 'device_alarm');
  const effects = new Map(causes.map((cause): [Finding, Finding[]] => [cause, []]));
  const left = findings.filter((finding) => {
    const cause = finding.device === null && causes.find((one) => explains(one, finding, plant));
    if (cause) effects.get(cause)?.push(finding);
    return !cause;
  });
  return left.map((finding) => ({
    ...finding,
    energyLost: finding.energyLost ?? energyOf(effects.get(finding) ?? []),
  }));
};
