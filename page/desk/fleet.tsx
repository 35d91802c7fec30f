import type { JSX } from 'preact';
import type { Fleet } from '../../api/schemas/desk.ts';
import { Badge } from '../common/badge.tsx';
import { linkTo } from '../common/location.ts';
import { SignOut } from '../common/sign-in.tsx';
import { clockTime, quantity, type Tone, titleOf } from '../common/wording.ts';

type Agent = Fleet['agents'][number];

function badgeOf({ status, openIncidents }: Agent): { tone: Tone; text: string } {
  if (status !== 'calling') return { tone: status === 'silent' ? 'warning' : 'idle', text: titleOf(status) };
  return openIncidents > 0 ? { tone: 'fault', text: `${openIncidents} open` } : { tone: 'ok', text: 'No incident' };
}

function AgentList({ agents, time }: { agents: Agent[]; time: string }): JSX.Element {
  const clock = { time, timezone: Intl.DateTimeFormat().resolvedOptions().timeZone };
  return (
    <ul class="list">
      {agents.map((agent) => (
        <li key={agent.name}>
          <span class="grow">
            <a href={linkTo('agent', agent.name)}>
              <b>{agent.name}</b>
            </a>{' '}
            {agent.site !== agent.name && <small>{agent.site}</small>}
            <br />
            <small>{agent.lastSeen ? `Last sync ${clockTime(agent.lastSeen, clock)}` : 'Has never synced'}</small>
          </span>
          {agent.energyLost !== null && <b>{quantity(agent.energyLost, 'kWh')} lost</b>}
          <Badge {...badgeOf(agent)} />
        </li>
      ))}
    </ul>
  );
}

export function FleetScreen({ fleet: { agents, time } }: { fleet: Fleet }): JSX.Element {
  const silent = agents.filter(({ status }) => status === 'silent');
  return (
    <>
      {silent.length > 0 && (
        <>
          <h2>
            Silent agents <small>nothing is known of their strings now</small>
          </h2>
          <AgentList agents={silent} time={time} />
        </>
      )}
      <h2>
        Agents <small>by the energy that open incidents have lost</small>
      </h2>
      {agents.length > 0 ? (
        <AgentList agents={agents} time={time} />
      ) : (
        <p class="card">There is no agent yet. “stringwatch central invite” makes a code for one.</p>
      )}
      <p class="empty">
        <SignOut />
      </p>
    </>
  );
}
