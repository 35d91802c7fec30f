import type { Finding } from '../../findings/finding.ts';
import { OUTGROWS, TIMING } from '../limits.ts';

/** The share of the power that is lost. Null where it is not known. */
export function lossOf({ figures }: Pick<Finding, 'figures'>): number | null {
  return figures && Math.max(0, 1 - (1 - figures.voltageLoss) * (1 - figures.currentLoss));
}

/** These give the loss of their latest day, which the sun and the thaw decide. */
const variesByDay = ({ source, verdict }: Finding): boolean =>
  source === 'day' && (verdict === 'shading' || verdict === 'snow');

/**
 * Whether a finding is too grave to be told as part of an earlier, minor one, which nobody may be watching. Two that began
 * together are one fault, which the slower source has judged better.
 */
export function outgrows(finding: Finding, earlier: Finding, earlierLoss = lossOf(earlier)): boolean {
  if (earlier.severity !== 'minor' || finding.opened <= earlier.opened) return false;
  if (finding.started - earlier.started <= Math.max(TIMING[finding.source], TIMING[earlier.source])) return false;
  if (finding.severity !== 'minor') return true;
  if (earlierLoss === null || (variesByDay(finding) && variesByDay(earlier))) return false;
  return (lossOf(finding) ?? 0) > OUTGROWS.timesLoss * earlierLoss;
}
