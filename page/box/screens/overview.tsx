import type { JSX } from 'preact';
import type { StringState } from '../../../api/schemas/box.ts';
import { Badge } from '../../common/badge.tsx';
import { IncidentList } from '../../common/incident-list.tsx';
import { linkTo } from '../../common/location.ts';
import { clockTime, isOld, quantity, share, TONES, type Tone } from '../../common/wording.ts';
import { CurveChart } from '../charts/curve-chart.tsx';
import { useCurves } from '../parts/curves.tsx';
import { Devices } from '../parts/devices.tsx';
import { leadingVerdict, openIncidentOn, type SiteView, stringBadge } from '../site-view.ts';

/** More would bury the strings under charts. */
const MOST_CURVES = 3;

function LatestCurve({ string }: { string: StringState }): JSX.Element | null {
  const [plot] = useCurves(string.id, string.curve?.time, 1).value ?? [];
  return plot ? <CurveChart plot={plot} /> : null;
}

function StringCard({
  string,
  view,
  showsCurve,
}: {
  string: StringState;
  view: SiteView;
  showsCurve: boolean;
}): JSX.Element {
  const badge = stringBadge(string, view);
  const verdict = leadingVerdict(string, view.site);
  const incident = openIncidentOn(string.id, view.incidents);
  const [power, expected] = [
    verdict?.measured.pmp ?? null,
    verdict?.verdict === 'not_judged' ? null : verdict?.expected?.pmp,
  ];
  const ratio = power !== null && expected ? power / expected : null;
  return (
    <a class={`card link ${badge.tone}`} href={linkTo('string', string.id)}>
      <div class="card-head">
        <h3>{string.id}</h3>
        <Badge {...badge} />
      </div>
      {power !== null && (
        <p class="output">
          <b>{quantity(power, 'W')}</b>
          {ratio !== null && (
            <span>
              {share(ratio)} of {quantity(expected, 'W')} expected
            </span>
          )}
        </p>
      )}
      {ratio !== null && <meter value={ratio} max={1} aria-label="Output against expected" />}
      {verdict?.verdict !== 'normal' && <p>{verdict?.reason ?? 'No reading or curve of this string has arrived.'}</p>}
      {verdict?.verdict === 'normal' && incident && (
        <p>
          This {verdict.kind} looks normal, but the incident is still open.
          {incident.hours && ` It shows from ${incident.hours.from} to ${incident.hours.to}.`}
        </p>
      )}
      {verdict && isOld(verdict, view.site) && (
        <small>
          <b>Stale:</b> from {clockTime(verdict.time, view.site)}
        </small>
      )}
      {showsCurve && <LatestCurve string={string} />}
    </a>
  );
}

function summary(tones: Tone[]): string {
  const count = (...wanted: Tone[]): number => tones.filter((tone) => wanted.includes(tone)).length;
  const parts: [number, string][] = [
    [count('fault', 'warning'), 'to check'],
    [count('ok'), 'normal'],
    [count('idle'), 'not judged'],
  ];
  return parts.flatMap(([number, words]) => (number > 0 ? `${number} ${words}` : [])).join(' · ');
}

export function Overview(view: SiteView): JSX.Element {
  const { site, incidents } = view;
  const toneOf = (string: StringState): Tone => stringBadge(string, view).tone;
  const strings = view.strings.toSorted((a, b) => TONES.indexOf(toneOf(a)) - TONES.indexOf(toneOf(b)));
  const withCurves = strings.filter(({ curve }) => curve).slice(0, MOST_CURVES);
  const [open, closed] = [
    incidents.filter((incident) => !incident.closed),
    incidents.filter((incident) => incident.closed),
  ];
  return (
    <>
      <h2>Open incidents</h2>
      {open.length > 0 ? (
        <IncidentList incidents={open} clock={site} />
      ) : (
        <p class="card">None. A fault becomes an incident once it has lasted.</p>
      )}
      <h2>
        Strings <small>{summary(strings.map(toneOf))}</small>
      </h2>
      <div class="cards">
        {strings.map((string) => (
          <StringCard key={string.id} string={string} view={view} showsCurve={withCurves.includes(string)} />
        ))}
      </div>
      <h2>Devices and sync</h2>
      <Devices site={site} />
      {closed.length > 0 && (
        <>
          <h2>Recently closed</h2>
          <IncidentList incidents={closed} clock={site} />
        </>
      )}
    </>
  );
}
