import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { ANY_FAULT, SAMPLE_CLASSES, SLOW_CLASSES, UNKNOWN } from '../../models/classes.ts';
import { misspelling } from '../../models/label-spelling.ts';
import { HttpError } from '../web/guards.ts';
import type { Label } from './label.ts';

export const authorField = z
  .string('Give your name.')
  .trim()
  .min(1, 'Give your name.')
  .max(100, 'Use at most 100 characters.');
export const noteField = z.string().trim().max(4000, 'Use at most 4,000 characters.');
export const classField = z
  .string('Name the fault.')
  .trim()
  .min(1, 'Name the fault.')
  .max(60, 'Use at most 60 characters.')
  .regex(/^\P{Cc}*$/u, 'Use one line of plain text.');

/** The classes that a label can take without making a new one. */
export function knownClasses(labels: Label[], ofModels: string[] = []): string[] {
  const given = labels.flatMap(({ label, undone }) => (undone ? [] : (label ?? [])));
  return [...new Set([...SAMPLE_CLASSES, ...SLOW_CLASSES, ...ofModels, ...given])].filter(
    (name) => name !== ANY_FAULT && name !== UNKNOWN,
  );
}

/** A slip here would stop every later retraining, so it is caught while the technician is still there. */
export function checkClass(label: string, known: string[]): void {
  const problem = known.includes(label) ? null : misspelling(label, known);
  if (problem) throw new HttpError(400, 'bad_label', `"${label}" ${problem}`, 'label');
}

export function newLabel(fields: Omit<Label, 'id' | 'created' | 'undone'>): Label {
  return { id: randomUUID(), created: new Date().toISOString(), undone: false, ...fields };
}
