// What the verdict stage has learnt. The agent and `import` are separate processes, so each keeps a memory of its own.
import type { StringMemory } from '../../diagnosis/verdicts/sample-judge.ts';
import type { Store } from './store.ts';

export type Source = 'live' | 'file';

export interface Memories {
  strings: [id: string, memory: StringMemory][];
  /** The sequence of the last reset that they have taken in. */
  resetsUpTo: number;
  /** By string: the time of the newest curve, where the memory has taken in every stored one in order. */
  curvesUpTo: [id: string, time: number][];
}

/** An agent that has not yet run starts from what imported files taught. The first release stored only `strings`. */
export function loadMemories({ settings, deeds }: Store, source: Source): Memories {
  const stored =
    settings.get<Partial<Memories>>(`monitor.${source}`) ??
    (source === 'live' ? settings.get<Partial<Memories>>('monitor.file') : null);
  const { strings = [], resetsUpTo = 0, curvesUpTo = [] } = stored ?? {};
  const resets = deeds.resets().filter(({ sequence }) => sequence > resetsUpTo);
  return {
    strings: strings.filter(([id]) => !resets.some(({ string }) => string === id)),
    resetsUpTo: resets.at(-1)?.sequence ?? resetsUpTo,
    curvesUpTo,
  };
}

export function saveMemories({ settings }: Store, source: Source, memories: Memories): void {
  settings.set(`monitor.${source}`, memories);
}
