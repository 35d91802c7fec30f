import type { JSX } from 'preact';
import { describeAlarm } from '../../firmware-bridge/device.ts';
import type { SiteState } from '../web/api.ts';
import { Badge } from './badge.tsx';
import { clockTime } from './wording.ts';

const BADGES = {
  ok: { tone: 'ok', text: 'Working' },
  failing: { tone: 'warning', text: 'No data' },
  asleep: { tone: 'idle', text: 'Asleep' },
  alarm: { tone: 'fault', text: 'Alarm' },
  waiting: { tone: 'idle', text: 'Waiting' },
} as const;

export function Devices({ site }: { site: SiteState }): JSX.Element {
  return (
    <>
      <h2>Devices</h2>
      <ul class="devices">
        {site.devices.map(({ id, profile, status, problem, since, alarms }) => (
          <li key={id}>
            <span>
              <b>{id}</b> <small>{profile}</small>
            </span>
            <Badge {...BADGES[alarms.length > 0 ? 'alarm' : status]} />
            {alarms.length > 0 && <p role="alert">It reports: {alarms.map(describeAlarm).join(', ')}.</p>}
            {problem && since && (
              <p>
                Since {clockTime(since, site)}: {problem}
              </p>
            )}
          </li>
        ))}
      </ul>
    </>
  );
}
