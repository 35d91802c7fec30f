import { sum } from '../../../models/numeric.ts';
import type { Finding } from '../../findings/finding.ts';
import { REPEATS } from '../limits.ts';
import { clustered, combined, endOf, type Stage } from './stage.ts';

const isSeasonal = ({ verdict, source, reach }: Finding): boolean =>
  source === 'day' && (verdict === 'shading' || (verdict === 'soiling' && reach === 'site'));

function isBack(earlier: Finding[], finding: Finding): boolean {
  const last = earlier[earlier.length - 1];
  const isHabit = earlier.length >= REPEATS.habit.occurrences || last.occurrences >= REPEATS.habit.occurrences;
  const usual = isHabit ? REPEATS.habit.within : REPEATS.within[finding.source];
  return !last.isRepaired && finding.started - endOf(last) <= (isSeasonal(finding) ? REPEATS.seasonal : usual);
}

/** A fault that comes and goes is one incident, with a count. */
export const joinRepeats: Stage = (findings) =>
  clustered(
    findings,
    (finding) =>
      JSON.stringify([finding.verdict, finding.device, finding.reach === 'site' || finding.strings.toSorted()]),
    isBack,
  ).map((repeats) => ({
    ...repeats.reduce((whole, next) => combined([whole, next], next)),
    occurrences: sum(repeats.map(({ occurrences }) => occurrences)),
  }));
