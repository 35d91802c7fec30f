import type { JSX } from 'preact';
import type { Incident, Severity } from '../../api/schemas/incident.ts';
import { Badge } from './badge.tsx';
import { linkTo } from './location.ts';
import {
  type Clock,
  clockTime,
  costOf,
  incidentTone,
  patternOf,
  reasonTellsAll,
  subjectOf,
  titleOf,
} from './wording.ts';

const RANKS: Record<Severity | 'closed', number> = { critical: 0, major: 1, minor: 2, closed: 3 };

export function IncidentBadge({ incident }: { incident: Incident }): JSX.Element {
  const { withdrawn, closed, severity } = incident;
  return <Badge tone={incidentTone(incident)} text={withdrawn ? 'Withdrawn' : closed ? 'Closed' : titleOf(severity)} />;
}

export function IncidentSummary({
  incident,
  clock,
  showsReason = false,
}: {
  incident: Incident & { label?: string | null };
  clock: Clock;
  showsReason?: boolean;
}): JSX.Element {
  const { opened, closed, extent, label, verdict, reason } = incident;
  const isTold = showsReason && reasonTellsAll(incident);
  const [cost, pattern] = isTold ? [] : [costOf(incident), patternOf(incident)];
  return (
    <>
      <div class="card-head">
        <h3>
          {subjectOf(incident)}: {titleOf(label ?? verdict)}
        </h3>
        <IncidentBadge incident={incident} />
      </div>
      {extent && <p>{titleOf(extent)}</p>}
      {pattern && <p>{pattern}</p>}
      {cost && (
        <p>
          Lost <b>{cost}</b>
        </p>
      )}
      <small>
        {closed ? `${clockTime(opened, clock)} to ${clockTime(closed, clock)}` : `Since ${clockTime(opened, clock)}`}
      </small>
      {showsReason && <p>{reason}</p>}
    </>
  );
}

/** The open ones first, by severity and then by cost. */
export function IncidentList({ incidents, clock }: { incidents: Incident[]; clock: Clock }): JSX.Element {
  const rank = ({ closed, severity }: Incident): number => RANKS[closed ? 'closed' : severity];
  const ordered = incidents.toSorted(
    (a, b) => rank(a) - rank(b) || (a.closed ? 0 : (b.energyLost ?? 0) - (a.energyLost ?? 0)),
  );
  return (
    <div class="cards filling">
      {ordered.map((incident) => (
        <a key={incident.id} class={`card link ${incidentTone(incident)}`} href={linkTo('incident', incident.id)}>
          <IncidentSummary incident={incident} clock={clock} />
          {!incident.closed && (
            <p class="next">
              <b>Check:</b> {incident.check}
            </p>
          )}
        </a>
      ))}
    </div>
  );
}
