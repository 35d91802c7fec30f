import type { JSX } from 'preact';
import { SIGNS, type Tone } from './wording.ts';

export function Badge({ tone, text }: { tone: Tone; text: string }): JSX.Element {
  return (
    <span class={`badge ${tone}`}>
      <span aria-hidden="true">{SIGNS[tone]}</span> {text}
    </span>
  );
}
