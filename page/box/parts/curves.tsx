import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { CurvePlot, SiteState } from '../../../api/schemas/box.ts';
import type { Verdict } from '../../../api/schemas/verdict.ts';
import { query, type Resource, useResource } from '../../common/api-client.ts';
import { Check, Field } from '../../common/forms.tsx';
import { Facts } from '../../common/loaded.tsx';
import { clockTime, quantity, share, titleOf } from '../../common/wording.ts';
import { CurveChart } from '../charts/curve-chart.tsx';
import { SampleFacts, SampleTable, VerdictBadge } from './sample.tsx';

/** A string's newest curves. They are loaded again when `version` changes. */
export function useCurves(string: string, version: unknown, count = 30): Resource<CurvePlot[]> {
  const resource = useResource<CurvePlot[]>(query('curves', { string, count: String(count) }));
  const [known, setKnown] = useState(version);
  useEffect(() => {
    if (version === known) return;
    setKnown(version);
    resource.reload();
  }, [version]);
  return resource;
}

/** Chooses one of some curves. It keeps a chosen one when new curves push it off the list. */
export function useCurveChoice(
  label: string,
  plots: CurvePlot[],
  site: SiteState,
  firstIndex = 0,
): [CurvePlot, JSX.Element] {
  const [picked, setPicked] = useState<CurvePlot | undefined>();
  const chosen = picked ?? plots[Math.min(firstIndex, plots.length - 1)];
  const listed = plots.some(({ sequence }) => sequence === chosen.sequence) ? plots : [...plots, chosen];
  const options = listed.map(({ sequence, verdict }): [string, string] => [
    String(sequence),
    `${clockTime(verdict.time, site)} · ${titleOf(verdict.verdict)}`,
  ]);
  const choose = (value: string): void => setPicked(listed.find(({ sequence }) => String(sequence) === value));
  return [
    chosen,
    <Field key={label} label={label} value={String(chosen.sequence)} onChange={choose} options={options} />,
  ];
}

export function ShapeFacts({ verdict: { shape, performanceFactor } }: { verdict: Verdict }): JSX.Element {
  return (
    <Facts
      rows={[
        ['Performance factor', share(performanceFactor)],
        ['Fill factor', quantity(shape?.fillFactor, '', 3)],
        ['Steps', quantity(shape?.steps, '')],
        ['Series resistance', quantity(shape?.seriesResistance, 'Ω', 2)],
        ['Shunt resistance', quantity(shape?.shuntResistance, 'Ω', 0)],
      ]}
    />
  );
}

const OVERLAYS = 4;

/** `plots` is not empty. */
export function CurveViewer({ plots, site }: { plots: CurvePlot[]; site: SiteState }): JSX.Element {
  const [plot, picker] = useCurveChoice('Curve', plots, site);
  const [showsEarlier, setShowsEarlier] = useState(false);
  const { verdict } = plot;
  const earlier = plots.filter((other) => other.verdict.time < verdict.time).slice(0, OVERLAYS);
  return (
    <section class="card stack">
      <div class="card-head">
        <h3>I-V and P-V curves</h3>
        <VerdictBadge verdict={verdict} />
      </div>
      <p>{verdict.reason}</p>
      <div class="pair">
        {(['I-V', 'P-V'] as const).map((kind) => (
          <CurveChart key={kind} plot={plot} earlier={showsEarlier ? earlier : []} kind={kind} />
        ))}
      </div>
      <div class="pair">
        <div class="stack">
          {picker}
          {earlier.length > 0 && (
            <Check checked={showsEarlier} onChange={setShowsEarlier}>
              Overlay earlier curves
            </Check>
          )}
          <ShapeFacts verdict={verdict} />
        </div>
        <div>
          <SampleTable verdict={verdict} />
          <SampleFacts verdict={verdict} clock={site} />
        </div>
      </div>
    </section>
  );
}
