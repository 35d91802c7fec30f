import type { JSX } from 'preact';
import type { Verdict } from '../diagnosis/verdict.ts';
import type { SiteState, StringState } from '../web/api.ts';
import { Badge } from './badge.tsx';
import { CurveChart } from './curve-chart.tsx';
import { clockTime, isOld, quantity, TONES, type Tone, titleOf, toneOf } from './wording.ts';

/** Of a string's latest reading and curve, the more urgent. An old one counts only where there is no fresh one. */
function leadingVerdict({ reading, curve }: StringState, site: SiteState): Verdict | undefined {
  const rank = (verdict: Verdict): number => TONES.indexOf(toneOf(verdict)) + (isOld(verdict, site) ? TONES.length : 0);
  return [reading, curve].filter((verdict) => verdict !== null).sort((a, b) => rank(a) - rank(b))[0];
}

/** An old "normal" says nothing of the string now. An old fault stands until something newer clears it. */
export function stringBadge(string: StringState, site: SiteState): { tone: Tone; text: string } {
  const verdict = leadingVerdict(string, site);
  if (!verdict) return { tone: 'idle', text: 'No data yet' };
  const tone = toneOf(verdict);
  if (!isOld(verdict, site)) return { tone, text: titleOf(verdict) };
  return { tone: tone === 'ok' ? 'idle' : tone, text: `Last seen: ${titleOf(verdict).toLowerCase()}` };
}

const ROWS = {
  reading: [
    ['vmp', 'Voltage', 'V'],
    ['imp', 'Current', 'A'],
    ['pmp', 'Power', 'W'],
  ],
  curve: [
    ['voc', 'Voc', 'V'],
    ['isc', 'Isc', 'A'],
    ['vmp', 'Vmp', 'V'],
    ['imp', 'Imp', 'A'],
    ['pmp', 'Pmp', 'W'],
  ],
} as const;

function Sample({ verdict, site }: { verdict: Verdict; site: SiteState }): JSX.Element {
  const { kind, measured, expected, confidence } = verdict;
  const facts = [
    `${kind === 'curve' ? 'I-V curve' : 'Reading'} of ${clockTime(verdict.time, site)}`,
    verdict.irradiance !== null && quantity(verdict.irradiance, 'W/m²'),
    verdict.moduleTemp !== null && quantity(verdict.moduleTemp, '°C'),
    confidence !== null &&
      `${titleOf(verdict).toLowerCase()}, confidence ${Math.min(99, Math.round(100 * confidence))} %`,
  ];
  return (
    <section>
      <p class="reason">{verdict.reason}</p>
      {kind === 'curve' && <CurveChart string={verdict.string} time={verdict.time} />}
      <table>
        <thead>
          <tr>
            <td />
            <th scope="col">Measured</th>
            <th scope="col">Expected</th>
          </tr>
        </thead>
        <tbody>
          {ROWS[kind].map(([key, name, unit]) => (
            <tr key={key}>
              <th scope="row">{name}</th>
              <td>{quantity(measured[key], unit)}</td>
              <td>{quantity(expected?.[key], unit)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <small>{facts.filter(Boolean).join(' · ')}</small>
    </section>
  );
}

export function StringCard({ string, site }: { string: StringState; site: SiteState }): JSX.Element {
  const { id, reading, curve } = string;
  const badge = stringBadge(string, site);
  return (
    <article class={`card ${badge.tone}${curve ? ' with-curve' : ''}`} aria-label={`String ${id}`}>
      <div class="card-head">
        <h3>{id}</h3>
        <Badge {...badge} />
      </div>
      {reading && <Sample verdict={reading} site={site} />}
      {curve && <Sample verdict={curve} site={site} />}
      {!reading && !curve && <p class="reason">No reading or curve of this string has arrived.</p>}
    </article>
  );
}
