import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { SiteState, StringHistory } from '../../../api/schemas/box.ts';
import { query, type Resource, useResource } from '../../common/api-client.ts';
import { Tabs } from '../../common/forms.tsx';
import { Loaded } from '../../common/loaded.tsx';
import { DAY, MINUTE } from '../../common/time.ts';
import { CalendarMap } from '../charts/calendar-map.tsx';
import { HistoryChart } from '../charts/history-chart.tsx';

const PERIODS = { Day: DAY, Week: 7 * DAY, Month: 30 * DAY, Year: 365 * DAY };
type Period = keyof typeof PERIODS;
const QUARTER_HOUR = 15 * MINUTE;

/** Up to `end`, rounded so that the request changes only each quarter of an hour. */
function useHistory(
  string: string,
  end: string,
  duration: number,
  span?: string,
): [Resource<StringHistory>, [number, number]] {
  const to = Math.ceil(Date.parse(end) / QUARTER_HOUR) * QUARTER_HOUR;
  const range = { from: new Date(to - duration).toISOString(), to: new Date(to).toISOString() };
  return [useResource(query('history', { string, ...range, ...(span && { span }) }), MINUTE), [to - duration, to]];
}

export function History({
  string,
  site,
  end = site.time,
  first = 'Day',
}: {
  string: string;
  site: SiteState;
  end?: string;
  first?: Period;
}): JSX.Element {
  const [period, setPeriod] = useState(first);
  const [resource, range] = useHistory(string, end, PERIODS[period]);
  return (
    <section class="card stack">
      <div class="card-head">
        <h3>History of {string}</h3>
        <Tabs<Period> label="Period" choices={Object.keys(PERIODS) as Period[]} chosen={period} onChoose={setPeriod} />
      </div>
      <Loaded resource={resource}>
        {(history) =>
          history.points.length === 0 ? (
            <p class="empty">There is no reading in this period.</p>
          ) : (
            <div class="pair">
              <HistoryChart history={history} range={range} timezone={site.timezone} shows="power" />
              <HistoryChart history={history} range={range} timezone={site.timezone} shows="ratio" />
            </div>
          )
        }
      </Loaded>
    </section>
  );
}

export function TimeOfDay({ string, site }: { string: string; site: SiteState }): JSX.Element {
  const [resource] = useHistory(string, site.time, PERIODS.Month, 'quarterHour');
  return (
    <section class="card stack">
      <h3>By time of day</h3>
      <small>Output against expected. A stripe down the days is a shadow.</small>
      <Loaded resource={resource}>{({ points }) => <CalendarMap points={points} timezone={site.timezone} />}</Loaded>
    </section>
  );
}
