import type { JSX } from 'preact';
import type { Label } from '../../api/schemas/label.ts';
import { type Clock, clockTime, titleOf } from './wording.ts';

const DEEDS: Record<Label['action'], string> = {
  confirm: 'Confirmed',
  correct: 'Corrected',
  note: 'Note',
  repair: 'Repaired',
  review: 'Labelled',
  import: 'Imported',
};

export function LabelLog({
  labels,
  clock,
  onUndo,
}: {
  labels: Label[];
  clock: Clock;
  onUndo(label: Label): void;
}): JSX.Element | null {
  if (labels.length === 0) return null;
  return (
    <ul class="list" aria-label="Labels">
      {labels.toReversed().map((label) => (
        <li key={label.id}>
          <span class="grow">
            <b>
              {DEEDS[label.action]}
              {label.label && `: ${titleOf(label.label)}`}
            </b>
            <br />
            <small>
              {label.author} · {clockTime(label.created, clock)}
              {label.label &&
                label.spans.length === 0 &&
                ' · No single sample shows it, so the models learn nothing from this.'}
            </small>
          </span>
          {label.undone ? (
            <small>Undone</small>
          ) : (
            <button type="button" class="plain" onClick={() => onUndo(label)}>
              Undo
            </button>
          )}
          {label.note && <p class="note">{label.note}</p>}
        </li>
      ))}
    </ul>
  );
}
