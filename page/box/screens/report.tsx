import type { JSX } from 'preact';
import type { CurvePlot, SiteState } from '../../../api/schemas/box.ts';
import { Field, useRemembered } from '../../common/forms.tsx';
import { Facts, Loaded } from '../../common/loaded.tsx';
import { quantity } from '../../common/wording.ts';
import { CurveChart } from '../charts/curve-chart.tsx';
import { ShapeFacts, useCurveChoice, useCurves } from '../parts/curves.tsx';
import { SampleTable, VerdictBadge } from '../parts/sample.tsx';

function Sheet({ plots, site }: { plots: CurvePlot[]; site: SiteState }): JSX.Element {
  const [plot, picker] = useCurveChoice('Curve', plots, site);
  const [tester, setTester] = useRemembered('author');
  const [instrument, setInstrument] = useRemembered('instrument');
  const { verdict } = plot;
  const design = site.strings.find(({ id }) => id === verdict.string);
  return (
    <div class="stack wide">
      <div class="card stack unprinted">
        {picker}
        <div class="pair">
          <Field label="Tester" value={tester} onChange={setTester} />
          <Field label="Instrument" value={instrument} onChange={setInstrument} />
        </div>
        <button type="button" onClick={() => print()}>
          Print
        </button>
      </div>
      <article class="card stack sheet">
        <div class="card-head">
          <h2>String test report</h2>
          <VerdictBadge verdict={verdict} />
        </div>
        {site.simulated && (
          <p>
            <b>This plant is simulated.</b>
          </p>
        )}
        <Facts
          rows={[
            ['Site', site.name],
            [
              'String',
              `${verdict.string}: ${design?.parallel} × ${design?.series} modules, ${quantity(design?.ratedPower, 'W')}`,
            ],
            [
              'Date',
              new Date(verdict.time).toLocaleString('en-GB', {
                timeZone: site.timezone,
                dateStyle: 'long',
                timeStyle: 'long',
              }),
            ],
            ['Tester', tester || '–'],
            ['Instrument', instrument || '–'],
            ['Irradiance', quantity(verdict.irradiance, 'W/m²')],
            ['Module temperature', quantity(verdict.moduleTemp, '°C', 1)],
          ]}
        />
        <p class="lead">{verdict.reason}</p>
        <CurveChart plot={plot} />
        <SampleTable verdict={verdict} />
        <ShapeFacts verdict={verdict} />
        <small>
          {verdict.stc
            ? 'Translated to STC by IEC 60891 procedure 1.'
            : 'Not translated to STC, which needs a measured temperature and 400 W/m² or more.'}{' '}
          Judged by Stringwatch, bundle {verdict.bundle}.
        </small>
      </article>
    </div>
  );
}

export function Report({ id, site }: { id: string; site: SiteState }): JSX.Element {
  return (
    <Loaded resource={useCurves(id, null)}>
      {(plots) =>
        plots.length > 0 ? (
          <Sheet plots={plots} site={site} />
        ) : (
          <p class="empty">This string has no curve to report on.</p>
        )
      }
    </Loaded>
  );
}
