import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { StringState } from '../../../api/schemas/box.ts';
import { post } from '../../common/api-client.ts';
import { Badge } from '../../common/badge.tsx';
import { ActionProblem, useAction } from '../../common/forms.tsx';
import { IncidentList } from '../../common/incident-list.tsx';
import { Loaded } from '../../common/loaded.tsx';
import { linkTo } from '../../common/location.ts';
import { isOld, quantity } from '../../common/wording.ts';
import { CurveViewer, useCurves } from '../parts/curves.tsx';
import { History, TimeOfDay } from '../parts/history.tsx';
import { SampleCard } from '../parts/sample.tsx';
import { type SiteView, stringBadge } from '../site-view.ts';

function Calibration({ string: { id, reading, curve } }: { string: StringState }): JSX.Element {
  const action = useAction();
  const [isReset, setIsReset] = useState(false);
  const offset = (reading?.calibration ?? curve?.calibration)?.voltage;
  const reset = (): void => {
    if (
      !confirm(
        `Reset the calibration of ${id}? Small faults go unseen until it has learnt again, which takes a few sunny days.`,
      )
    )
      return;
    void action.run(() => post('recalibrate', { string: id }).then(() => setIsReset(true)));
  };
  return (
    <section class="card stack">
      <h3>Calibration</h3>
      <p role="status">
        {isReset && 'It is reset, and learns from now on. '}
        {offset === undefined || isReset
          ? 'The latest sample was held against the datasheet alone.'
          : `Its healthy voltage is ${quantity(100 * (1 + offset), '%', 1)} of the datasheet's.`}
      </p>
      <ActionProblem action={action} />
      <button type="button" class="plain" onClick={reset}>
        Reset after a repair
      </button>
    </section>
  );
}

export function StringScreen({ id, ...view }: SiteView & { id: string }): JSX.Element {
  const { site, strings, incidents } = view;
  const [string, design] = [strings.find((one) => one.id === id), site.strings.find((one) => one.id === id)];
  const curves = useCurves(id, string?.curve?.time);
  if (!string || !design) return <p class="empty">The site file has no such string.</p>;
  const own = incidents.filter((incident) => incident.strings.includes(id));
  const { reading } = string;
  return (
    <>
      <div class="card-head title">
        <h2>
          String {id}{' '}
          <small>
            {design.parallel > 1 && `${design.parallel} × `}
            {design.series} in series · {quantity(design.ratedPower, 'W')}
          </small>
        </h2>
        <Badge {...stringBadge(string, view)} />
      </div>
      <div class="stack wide">
        {own.length > 0 && <IncidentList incidents={own} clock={site} />}
        {reading && (
          <>
            <div class="pair">
              <SampleCard
                title={isOld(reading, site) ? 'Last reading (stale)' : 'Now'}
                verdict={reading}
                clock={site}
              />
              <TimeOfDay string={id} site={site} />
            </div>
            <History string={id} site={site} />
          </>
        )}
        <Loaded resource={curves}>
          {(plots) =>
            plots.length > 0 ? (
              <CurveViewer plots={plots} site={site} />
            ) : (
              <p class="card">This string has no I-V curve yet.</p>
            )
          }
        </Loaded>
        <div class="buttons">
          <a class="button" href={linkTo('trace', id)}>
            Trace or upload a curve
          </a>
          {string.curve && (
            <a class="button plain" href={linkTo('report', id)}>
              Test report
            </a>
          )}
        </div>
        <Calibration string={string} />
      </div>
    </>
  );
}
