import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AgentDetail } from '../../api/schemas/desk.ts';
import type { Incident } from '../../api/schemas/incident.ts';
import { post, query, useResource } from '../common/api-client.ts';
import { Badge } from '../common/badge.tsx';
import { ClassPicker } from '../common/class-picker.tsx';
import { ActionProblem, Field, Form, useAction, useRemembered } from '../common/forms.tsx';
import { IncidentSummary } from '../common/incident-list.tsx';
import { LabelLog } from '../common/label-log.tsx';
import { Loaded } from '../common/loaded.tsx';
import { LastRetraining } from '../common/retraining.tsx';
import type { Clock } from '../common/wording.ts';

interface Shown {
  agent: string;
  detail: AgentDetail;
  clock: Clock;
  reload(): void;
}

function IncidentCard({
  agent,
  detail: { classes, labels },
  clock,
  reload,
  incident,
  author,
}: Shown & { incident: Incident; author: string }): JSX.Element {
  const [label, setLabel] = useState(classes.includes(incident.verdict) ? incident.verdict : '');
  const action = useAction();
  return (
    <Form
      onSubmit={() => action.run(() => post('labels', { agent, incident: incident.id, author, label }).then(reload))}
    >
      <IncidentSummary incident={incident} clock={clock} showsReason />
      {incident.device === null && incident.verdict !== 'sensor_fault' && (
        <>
          <ClassPicker classes={classes} value={label} onChange={setLabel} problem={action.problemOf('label')} />
          <button type="submit" class="plain">
            Label it
          </button>
        </>
      )}
      <ActionProblem action={action} fields={['label']} />
      <LabelLog
        labels={labels.filter((one) => one.incident === incident.id)}
        clock={clock}
        onUndo={({ id }) => action.run(() => post('labels/undo', { agent, id }).then(reload))}
      />
    </Form>
  );
}

const STAGES = {
  trial: { tone: 'warning', text: 'On trial' },
  released: { tone: 'ok', text: 'Released' },
  halted: { tone: 'idle', text: 'Halted' },
} as const;

function SiteModels({
  agent,
  detail: { site, bundles, isRetraining, lastRetraining },
  clock,
  reload,
}: Shown): JSX.Element {
  const action = useAction();
  const ask = (path: string, body: object) => (): Promise<void> => action.run(() => post(path, body).then(reload));
  return (
    <section class="card stack">
      {isRetraining && (
        <p role="status">
          <b>Retraining is queued or running.</b>
        </p>
      )}
      <LastRetraining outcome={lastRetraining} clock={clock} />
      {bundles.length > 0 && (
        <ul class="list">
          {bundles.slice(0, 5).map(({ id, serial, stage }) => (
            <li key={serial}>
              <b class="grow">{id}</b>
              <Badge {...STAGES[stage]} />
              {stage === 'trial' && (
                <button type="button" class="plain" onClick={ask('rollout', { site, bundle: id, stage: 'released' })}>
                  Release to all
                </button>
              )}
              {stage !== 'halted' && (
                <button type="button" class="plain" onClick={ask('rollout', { site, bundle: id, stage: 'halted' })}>
                  Halt
                </button>
              )}
            </li>
          ))}
        </ul>
      )}
      <ActionProblem action={action} />
      <button type="button" onClick={ask('retrain', { agent })}>
        Retrain now
      </button>
    </section>
  );
}

export function AgentScreen({ name, time }: { name: string; time: string }): JSX.Element {
  const resource = useResource<AgentDetail>(query('agent', { name }), 5000);
  const [author, setAuthor] = useRemembered('author');
  const draw = (detail: AgentDetail): JSX.Element => {
    const shown = { agent: name, detail, clock: { time, timezone: detail.timezone }, reload: resource.reload };
    return (
      <>
        <h2>
          Incidents of {name} <small>as of its last sync</small>
        </h2>
        {detail.incidents.length === 0 ? (
          <p class="card">It has reported none.</p>
        ) : (
          <div class="spaced">
            <Field label="Your name" value={author} onChange={setAuthor} />
          </div>
        )}
        <div class="cards">
          {detail.incidents.map((incident) => (
            <IncidentCard key={incident.id} {...shown} incident={incident} author={author} />
          ))}
        </div>
        <h2>Models of {detail.site}</h2>
        <SiteModels {...shown} />
      </>
    );
  };
  return <Loaded resource={resource}>{draw}</Loaded>;
}
