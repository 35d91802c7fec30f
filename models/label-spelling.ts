import { distance } from 'fastest-levenshtein';
import { ANY_FAULT, SAMPLE_CLASSES, SLOW_CLASSES, UNKNOWN } from './classes.ts';
import { ModelError } from './model-error.ts';

const USUAL_LABELS = [...SAMPLE_CLASSES, ...SLOW_CLASSES] as string[];

/** Other words for our classes. As classes of their own they would split one fault in two. */
const SYNONYMS = new Map(
  Object.entries({
    normal: ['ok', 'healthy', 'good', 'none', 'nofault'],
    open_circuit: ['open'],
    short_circuit: ['short', 'shorted'],
    degradation: ['degraded'],
    shading: ['shade', 'shaded', 'shadow'],
    soiling: ['soiled'],
  }).flatMap(([label, words]) => words.map((word) => [word, label])),
);

/** Words of the verdicts and models that name no condition. */
const RESERVED = [UNKNOWN, ANY_FAULT, 'not_judged', 'sensor_fault', 'device_offline', 'device_alarm', '__proto__'];

const lettersOf = (label: string): string => label.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/** Within one slip of the hand, or two in a long word. Names that differ in a number or a suffix, as fuse_a and fuse_b, are two. */
function isSlipOf(label: string, other: string): boolean {
  const [letters, otherLetters] = [lettersOf(label), lettersOf(other)];
  if (letters === otherLetters) return letters !== '';
  const stemOf = (name: string): string => name.replace(/\d+|[_\s-]\p{L}$/gu, '');
  if (stemOf(label) === stemOf(other) && !USUAL_LABELS.includes(other)) return false;
  const length = Math.min(letters.length, otherLetters.length);
  const isSwap = [...letters].sort().join('') === [...otherLetters].sort().join('');
  return length >= 5 && distance(letters, otherLetters) <= (length >= 9 || isSwap ? 2 : 1);
}

/** Why a new label cannot stand beside those that are accepted, as a predicate, or null. */
export function misspelling(label: string, accepted: string[]): string | null {
  if (RESERVED.includes(label)) return 'names no condition. Leave it empty, or name the fault.';
  const meant = SYNONYMS.get(lettersOf(label)) ?? accepted.find((other) => isSlipOf(label, other));
  return meant ? `looks misspelt. Write "${meant}", or give a new class a more distinct name.` : null;
}

/** Refuses labels that look like a known or a commoner label mistyped. `counts` holds the samples with each label. */
export function checkSpelling(counts: Map<string, number>): void {
  const accepted: string[] = [...USUAL_LABELS];
  const problems: string[] = [];
  for (const [label, count] of [...counts].sort((a, b) => b[1] - a[1])) {
    if (accepted.includes(label)) continue;
    const problem = misspelling(label, accepted);
    if (problem) problems.push(`The label "${label}", on ${count} sample${count === 1 ? '' : 's'}, ${problem}`);
    else accepted.push(label);
  }
  if (problems.length > 0) throw new ModelError('bad_training_data', problems.join('\n'));
}

/** The classes that a label can take without making a new one. */
export function knownClasses(labels: { label: string | null; undone: boolean }[], ofModels: string[] = []): string[] {
  const given = labels.flatMap(({ label, undone }) => (undone ? [] : (label ?? [])));
  return [...new Set([...SAMPLE_CLASSES, ...SLOW_CLASSES, ...ofModels, ...given])].filter(
    (name) => name !== ANY_FAULT && name !== UNKNOWN,
  );
}

/** A slip in a technician's label would stop every later retraining, so it is caught while they are still there. */
export function classMistake(label: string, known: string[]): string | null {
  return known.includes(label) ? null : misspelling(label, known);
}
