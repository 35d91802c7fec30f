import type { Incident } from './incident.ts';
import { mayBeSameTrouble } from './trouble.ts';

type Unnamed = Omit<Incident, 'id'>;

/** How well a judged incident fits a known one. Zero is not at all. */
function likeness(judged: Unnamed, known: Incident): number {
  // Times in ISO 8601 sort as text.
  const overlaps = judged.started <= (known.closed ?? 'now') && known.started <= (judged.closed ?? 'now');
  if (!overlaps || !mayBeSameTrouble(judged.verdict, known.verdict)) return 0;
  const shared = judged.strings.filter((id) => known.strings.includes(id)).length;
  if (judged.device !== null && known.device !== null ? judged.device !== known.device : shared === 0) return 0;
  const ofStrings = shared / Math.max(1, judged.strings.length, known.strings.length);
  // In falling order of weight: the same start, the same name, the same state, the same strings.
  const agreements = [
    judged.started === known.started,
    judged.verdict === known.verdict,
    !judged.closed === !known.closed,
  ];
  return agreements.reduce((score, agrees) => 2 * score + Number(agrees), 1) + ofStrings / 2;
}

/**
 * Gives each judged incident the id of the known one that tells of the same trouble, so that its notes and labels stay
 * with it. `unmatched` are the known ones that judging no longer finds.
 */
export function keepIds(
  judged: Unnamed[],
  known: Incident[],
  newId: () => string,
): { incidents: Incident[]; unmatched: Incident[] } {
  const pairs = judged
    .flatMap((one) =>
      known.map((other) => ({ one, other, score: likeness(one, other) })).filter(({ score }) => score > 0),
    )
    .sort((a, b) => b.score - a.score || Date.parse(a.other.opened) - Date.parse(b.other.opened));
  const [ids, taken] = [new Map<Unnamed, string>(), new Set<Incident>()];
  for (const { one, other } of pairs) {
    if (ids.has(one) || taken.has(other)) continue;
    ids.set(one, other.id);
    taken.add(other);
  }
  return {
    incidents: judged.map((one) => ({ id: ids.get(one) ?? newId(), ...one })),
    unmatched: known.filter((other) => !taken.has(other)),
  };
}
