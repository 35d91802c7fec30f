import type { JSX } from 'preact';
import type { ModelsState } from '../../api/schemas/box.ts';
import { Badge } from './badge.tsx';
import { type Clock, clockTime } from './wording.ts';

export function LastRetraining({
  outcome,
  clock,
}: {
  outcome: ModelsState['lastRetraining'];
  clock: Clock;
}): JSX.Element {
  if (!outcome) return <p>Nothing has been retrained yet. That happens each night after new labels.</p>;
  return (
    <>
      <div class="card-head">
        <small>Last run: {clockTime(outcome.time, clock)}</small>
        <Badge tone={outcome.promoted ? 'ok' : 'idle'} text={outcome.promoted ? 'Passed' : 'Not used'} />
      </div>
      <p>{outcome.summary}</p>
      {outcome.report && (
        <details>
          <summary>Report</summary>
          <pre>{outcome.report}</pre>
        </details>
      )}
    </>
  );
}
