import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { IncidentDetail, SiteState } from '../../../api/schemas/box.ts';
import type { LabelRequest } from '../../../api/schemas/label-request.ts';
import { LIVE_MS, post, query, useResource } from '../../common/api-client.ts';
import { ClassPicker } from '../../common/class-picker.tsx';
import { ActionProblem, Field, useAction, useRemembered } from '../../common/forms.tsx';
import { IncidentBadge } from '../../common/incident-list.tsx';
import { LabelLog } from '../../common/label-log.tsx';
import { Facts, Loaded } from '../../common/loaded.tsx';
import { linkTo } from '../../common/location.ts';
import { DAY, HOUR } from '../../common/time.ts';
import { clockTime, costOf, incidentTone, reasonTellsAll, share, subjectOf, titleOf } from '../../common/wording.ts';
import { History } from '../parts/history.tsx';

function Findings({
  detail: { incident, labels, classes },
  site,
  reload,
}: {
  detail: IncidentDetail;
  site: SiteState;
  reload(): void;
}): JSX.Element {
  const [author, setAuthor] = useRemembered('author');
  const [note, setNote] = useState('');
  const [label, setLabel] = useState('');
  const action = useAction();
  const send = (deed: Exclude<LabelRequest['action'], 'review'>) => (): Promise<void> =>
    action.run(async () => {
      await post('labels', { action: deed, incident: incident.id, author, note, ...(deed === 'correct' && { label }) });
      setNote('');
      reload();
    });
  const isOnStrings = incident.device === null && incident.verdict !== 'sensor_fault';
  return (
    <section class="card stack">
      <h3>What did you find?</h3>
      <Field label="Your name" value={author} onChange={setAuthor} problem={action.problemOf('author')} />
      <Field label="Note" type="long" value={note} onChange={setNote} problem={action.problemOf('note')} />
      <div class="buttons">
        {incident.verdict !== 'unknown' && (
          <button type="button" onClick={send('confirm')}>
            Confirm
          </button>
        )}
        {!incident.closed && (
          <button type="button" onClick={send('repair')}>
            Mark repaired
          </button>
        )}
        <button type="button" class="plain" onClick={send('note')}>
          Add note
        </button>
      </div>
      {isOnStrings && (
        <>
          <ClassPicker classes={classes} value={label} onChange={setLabel} problem={action.problemOf('label')} />
          <button type="button" class="plain" onClick={send('correct')}>
            {['unknown', 'underperforming'].includes(incident.verdict) ? 'Name it' : 'Correct it'}
          </button>
        </>
      )}
      <ActionProblem action={action} fields={['author', 'note', 'label']} />
      <LabelLog
        labels={labels}
        clock={site}
        onUndo={({ id }) => action.run(() => post('labels/undo', { id }).then(reload))}
      />
    </section>
  );
}

export function IncidentScreen({ id, site }: { id: string; site: SiteState }): JSX.Element {
  const resource = useResource<IncidentDetail>(query('incident', { id }), LIVE_MS);
  const draw = (detail: IncidentDetail): JSX.Element => {
    const { incident } = detail;
    const { verdict, reason, extent, check, evidence, started, closed, strings, device } = incident;
    const isTold = reasonTellsAll(incident);
    // A string that gives nothing has no voltage to compare.
    const losses = verdict === 'outage' ? { voltageLoss: null, currentLoss: null } : evidence;
    const end = closed
      ? new Date(Math.min(Date.parse(evidence.lastSeen) + 6 * HOUR, Date.parse(site.time))).toISOString()
      : site.time;
    return (
      <>
        <div class="card-head title">
          <h2>
            {subjectOf(incident)}: {titleOf(verdict)}
          </h2>
          <IncidentBadge incident={incident} />
        </div>
        <div class="stack wide">
          <div class="pair">
            <section class={`card stack ${incidentTone(incident)}`}>
              {incident.withdrawn && <p>The stored days were judged again, and no longer show this.</p>}
              <h3>Check first</h3>
              <p class="lead">{check}</p>
              <h3>Why we think so</h3>
              <p>{reason}</p>
              <Facts
                rows={[
                  ['Extent', extent],
                  ['Lost', isTold ? null : costOf(incident)],
                  ['First seen', isTold ? null : clockTime(started, site)],
                  ['Last seen', clockTime(evidence.lastSeen, site)],
                  ['Closed', closed && clockTime(closed, site)],
                  ['Samples', evidence.samples.toLocaleString('en')],
                  ['Mean voltage lost', losses.voltageLoss === null ? null : share(Math.max(0, losses.voltageLoss))],
                  ['Mean current lost', losses.currentLoss === null ? null : share(Math.max(0, losses.currentLoss))],
                  ['Confidence', evidence.confidence === null ? null : share(Math.min(0.99, evidence.confidence))],
                ]}
              />
              <div class="buttons">
                {strings.map((string) => (
                  <a key={string} class="button plain" href={linkTo('string', string)}>
                    String {string}
                  </a>
                ))}
              </div>
            </section>
            <Findings detail={detail} site={site} reload={resource.reload} />
          </div>
          {!device && strings.length > 0 && (
            <History
              string={strings[0]}
              site={site}
              end={end}
              first={Date.parse(end) - Date.parse(started) > 0.8 * DAY ? 'Week' : 'Day'}
            />
          )}
        </div>
      </>
    );
  };
  return <Loaded resource={resource}>{draw}</Loaded>;
}
