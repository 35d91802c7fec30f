import type { Diagnosis } from '../diagnosis/diagnose.ts';
import type { Observation } from '../diagnosis/observation.ts';
import type { Conclusion } from '../diagnosis/verdict.ts';
import type { IncidentBook } from '../incidents/incident-book.ts';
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
