import type { Plant } from '../../models/plant-description.ts';
import { SECOND } from '../../models/time.ts';

/** Loggers and devices take their turns, so one moment's samples may lie this far apart. */
const SAME_MOMENT = 15 * SECOND;

/** For each string, those that see the same sky, itself among them. Strings of one group share the list. */
export function groupsOf({ strings }: Plant): Map<string, string[]> {
  const byKey = new Map<string, string[]>();
  const groups = new Map<string, string[]>();
  for (const { id, weather, orientation } of strings.values()) {
    const key = JSON.stringify([weather, orientation]);
    const group = byKey.get(key) ?? [];
    group.push(id);
    byKey.set(key, group);
    groups.set(id, group);
  }
  return groups;
}

/** Keeps each string's latest entry, and sums a group's up once a moment, however many strings ask. */
export class Neighbours<Entry, Summary> {
  private readonly groups: Map<string, string[]>;
  private readonly summarise: (entries: Entry[]) => Summary;
  private readonly latest = new Map<string, { time: number; entry: Entry }>();
  private readonly summaries = new Map<string[], { time: number; summary: Summary }>();

  constructor(site: Plant, summarise: (entries: Entry[]) => Summary) {
    this.groups = groupsOf(site);
    this.summarise = summarise;
  }

  note(string: string, time: number, entry: Entry | null): void {
    if (entry) this.latest.set(string, { time, entry });
    else this.latest.delete(string);
    this.summaries.delete(this.groups.get(string) as string[]);
  }

  around(string: string, time: number): Summary {
    const group = this.groups.get(string) as string[];
    const known = this.summaries.get(group);
    if (known?.time === time) return known.summary;
    const entries = group.flatMap((id) => {
      const latest = this.latest.get(id);
      return latest && Math.abs(time - latest.time) <= SAME_MOMENT ? [latest.entry] : [];
    });
    const summary = this.summarise(entries);
    this.summaries.set(group, { time, summary });
    return summary;
  }
}
