import type { IncidentBook } from '../incidents/incident-book.ts';
import type { Observation } from '../observation.ts';
import type { Conclusion } from '../verdict.ts';
import type { Diagnosis } from '../verdicts/diagnose.ts';
import type { StringMemory } from './string-memory.ts';

/** What a review of one diagnosis has to hand. */
export interface ReviewParts {
  memory: StringMemory;
  book: IncidentBook;
  /** Asks the models about a sample that averaged losses were put on. */
  nameLoss(sample: Observation['sample']): Promise<Conclusion>;
}

export function overrule({ verdict }: Diagnosis, conclusion: Partial<Conclusion> & { accumulated?: boolean }): void {
  Object.assign(verdict, conclusion);
}
