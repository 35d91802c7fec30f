import type { Finding } from '../../findings/finding.ts';
import { TIMING } from '../limits.ts';
import { mayBeSameTrouble } from '../trouble.ts';
import { endOf, type Repair, type Stage } from './stage.ts';

function concerns({ verdict, strings, device }: Repair, finding: Finding): boolean {
  const isOnIt =
    (device !== null && device === finding.device) ||
    (finding.device === null && finding.strings.some((id) => strings.includes(id)));
  // A silent device explains its strings' outage, and so mending it ends that too.
  return (
    isOnIt && mayBeSameTrouble(verdict === 'device_offline' && !finding.device ? 'outage' : verdict, finding.verdict)
  );
}

function cut(finding: Finding, { time }: Repair): Finding[] {
  const { started, lastSeen, energyLost, source } = finding;
  const closed = Math.max(time, finding.opened);
  const opened = closed + TIMING[source];
  if (lastSeen < opened) return [{ ...finding, closed, isRepaired: true }];
  const before = energyLost === null ? null : (energyLost * (closed - started)) / (lastSeen - started);
  return [
    { ...finding, lastSeen: closed, closed, isRepaired: true, energyLost: before },
    { ...finding, started: closed, opened, energyLost: before === null ? null : (energyLost as number) - before },
  ];
}

/** A repair closes what had begun before it. If the fault is still seen afterwards, that is a new finding. */
export const closeAtRepairs: Stage = (findings, { repairs }) =>
  repairs
    .toSorted((a, b) => a.time - b.time)
    .reduce(
      (all, repair) =>
        all.flatMap((finding) =>
          finding.started < repair.time && repair.time < endOf(finding) && concerns(repair, finding)
            ? cut(finding, repair)
            : finding,
        ),
      findings,
    );
