import type { JSX } from 'preact';
import type { Verdict } from '../../../api/schemas/verdict.ts';
import { Badge } from '../../common/badge.tsx';
import { type Clock, clockTime, quantity, share, titleOf, toneOf } from '../../common/wording.ts';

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

export function VerdictBadge({ verdict }: { verdict: Verdict }): JSX.Element {
  return <Badge tone={toneOf(verdict)} text={titleOf(verdict.verdict)} />;
}

export function SampleTable({ verdict: { kind, measured, expected, stc, basis } }: { verdict: Verdict }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          <td />
          <th scope="col">Measured</th>
          <th scope="col">{basis === 'sensors' || basis === null ? 'Expected' : 'Inferred'}</th>
          {stc && <th scope="col">At STC</th>}
        </tr>
      </thead>
      <tbody>
        {ROWS[kind].map(([key, name, unit]) => (
          <tr key={key}>
            <th scope="row">{name}</th>
            <td>
              <b>{quantity(measured[key], unit)}</b>
            </td>
            <td>{quantity(expected?.[key], unit)}</td>
            {stc && <td>{quantity(stc[key], unit)}</td>}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function SampleFacts({ verdict, clock }: { verdict: Verdict; clock: Clock }): JSX.Element {
  const { kind, time, irradiance, moduleTemp, confidence, clockUnset } = verdict;
  const facts = [
    `${kind === 'curve' ? 'Curve' : 'Reading'} of ${clockTime(time, clock)}${clockUnset ? ' (clock not set)' : ''}`,
    irradiance !== null && quantity(irradiance, 'W/m²'),
    moduleTemp !== null && quantity(moduleTemp, '°C'),
    confidence !== null && `confidence ${share(Math.min(0.99, confidence))}`,
  ];
  return <small>{facts.filter(Boolean).join(' · ')}</small>;
}

export function SampleCard({ title, verdict, clock }: { title: string; verdict: Verdict; clock: Clock }): JSX.Element {
  return (
    <section class={`card stack ${toneOf(verdict)}`}>
      <div class="card-head">
        <h3>{title}</h3>
        <VerdictBadge verdict={verdict} />
      </div>
      <p>{verdict.reason}</p>
      <SampleTable verdict={verdict} />
      <SampleFacts verdict={verdict} clock={clock} />
    </section>
  );
}
