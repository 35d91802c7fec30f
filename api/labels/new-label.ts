import { randomUUID } from 'node:crypto';
import type { Label } from '../schemas/label.ts';
import { HttpError } from '../server/guards.ts';

export function newLabel(fields: Omit<Label, 'id' | 'created' | 'undone'>): Label {
  return { id: randomUUID(), created: new Date().toISOString(), undone: false, ...fields };
}

/** `mistake` is a predicate that says why the class cannot be taken, or null where it can. */
export function refuseClass(label: string, mistake: string | null): void {
  if (mistake) throw new HttpError(400, 'bad_label', `"${label}" ${mistake}`, 'label');
}
