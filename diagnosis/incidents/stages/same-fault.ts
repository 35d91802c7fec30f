import { UNDERPERFORMING, UNKNOWN } from '../../../models/classes.ts';
import { sum } from '../../../models/numeric.ts';
import type { Finding } from '../../findings/finding.ts';
import { SAME_FAULT, TIMING } from '../limits.ts';
import { mayBeSameTrouble } from '../trouble.ts';
import { clustered, combined, endOf, energyOf, type Stage } from './stage.ts';

/** Whose name for a fault is taken, the least trusted first. */
const TRUST: Finding['source'][] = ['sensor', 'reading', 'stop', 'day', 'curve', 'device'];

const trustIn = ({ verdict, source }: Finding): number =>
  verdict === UNDERPERFORMING || verdict === UNKNOWN ? -1 : TRUST.indexOf(source);

function isSameFault(one: Finding, other: Finding): boolean {
  if (one.isRepaired && other.started >= endOf(one)) return false;
  if (other.started >= endOf(one) || !mayBeSameTrouble(one.verdict, other.verdict)) return false;
  if (one.source === other.source)
    return one.source === 'day' && one.verdict === other.verdict && one.reach === other.reach;
  const isDead = ({ figures, source }: Finding): boolean => source === 'stop' || figures === null;
  return (
    one.verdict === other.verdict ||
    (isDead(one) && other.source === 'reading') ||
    other.started - one.started <= SAME_FAULT.startsWithin
  );
}

function asOne(findings: Finding[]): Finding {
  const lead = findings.reduce((a, b) => (trustIn(b) > trustIn(a) ? b : a));
  const sources = [...new Set(findings.map(({ source }) => source))].map((source) =>
    findings.filter((finding) => finding.source === source),
  );
  // The first source to see it gone closes it, unless another has seen it since.
  const closings = findings.filter(
    (one) => one.closed !== null && findings.every(({ lastSeen, source }) => lastSeen <= endOf(one) + TIMING[source]),
  );
  const first = closings.length > 0 ? closings.reduce((a, b) => (endOf(b) < endOf(a) ? b : a)) : null;
  const whole = combined(findings, lead);
  const energies = sources.flatMap((same) => energyOf(same) ?? []);
  return {
    ...whole,
    ...(first && { closed: Math.max(endOf(first), whole.opened), isRepaired: first.isRepaired }),
    occurrences: Math.max(...sources.map((same) => sum(same.map(({ occurrences }) => occurrences)))),
    // Each source has counted the same energy.
    energyLost: energies.length > 0 ? Math.max(...energies) : null,
  };
}

/** Readings, sweeps and days may each find the same fault of a string. */
export const mergeSameFault: Stage = (findings) =>
  clustered(
    findings,
    ({ device, strings }) => JSON.stringify([device, strings]),
    (cluster, finding) => cluster.some((one) => isSameFault(one, finding)),
  ).map(asOne);
