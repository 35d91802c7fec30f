import { distance } from 'fastest-levenshtein';
import { ANY_FAULT, SAMPLE_CLASSES, UNKNOWN } from '../models/classes.ts';
import { ModelError } from '../models/model-error.ts';

const USUAL_LABELS = [...SAMPLE_CLASSES, 'soiling', 'snow'];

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
const RESERVED = [UNKNOWN, ANY_FAULT, 'not_judged', '__proto__'];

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

/** Refuses labels that look like a known or a commoner label mistyped. `counts` holds the samples with each label. */
export function checkSpelling(counts: Map<string, number>): void {
  const accepted: string[] = [...USUAL_LABELS];
  const problems: string[] = [];
  for (const [label, count] of [...counts].sort((a, b) => b[1] - a[1])) {
    if (accepted.includes(label)) continue;
    const subject = `The label "${label}", on ${count} sample${count === 1 ? '' : 's'},`;
    const meant = SYNONYMS.get(lettersOf(label)) ?? accepted.find((other) => isSlipOf(label, other));
    if (RESERVED.includes(label)) problems.push(`${subject} names no condition. Leave it empty, or name the fault.`);
    else if (meant)
      problems.push(`${subject} looks misspelt. Write "${meant}", or give a new class a more distinct name.`);
    else accepted.push(label);
  }
  if (problems.length > 0) throw new ModelError('bad_training_data', problems.join('\n'));
}
