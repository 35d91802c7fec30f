import { join } from 'node:path';
import { parseSite } from '../../agent/site/read-site.ts';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { isHardwareFault } from '../../models/classes.ts';
import type { PlantDesign } from '../../trainer/plants/design.ts';
import { PLAIN_DESIGN, PLAIN_INVERTER, plainStrings } from '../../trainer/plants/plain-design.ts';
import { simulatePlant } from '../../trainer/plants/simulate-plant.ts';
import type { Table } from '../../trainer/reproduce/experiment.ts';
import { describeCalibration, simulatedCurveOutcomes } from './confidence.ts';
import { scoreCosta } from './costa.ts';
import { analyseCurves } from './curve-analysis.ts';
import { readDataSet } from './data-set.ts';
import { type HealthyScores, scoreHealthy } from './healthy-plant.ts';
import { JUDGE_NAMES } from './rivals.ts';
import { scoreSmallFaults } from './small-faults.ts';

/** A healthy plant that clips, is curtailed and has drifting sensors. Its grid orders, some of them to zero, are not reported. */
const YEAR: PlantDesign = {
  ...PLAIN_DESIGN,
  seed: 101,
  start: Date.UTC(2025, 0, 1),
  days: 365,
  inverters: {
    i0: { ...PLAIN_INVERTER, oversizing: 1.35 },
    i1: { ...PLAIN_INVERTER, oversizing: 1.2, shedsInTurn: true },
    i2: { ...PLAIN_INVERTER, oversizing: 1.1 },
    i3: { ...PLAIN_INVERTER, oversizing: 1.3 },
  },
  strings: plainStrings(32, 1, (index) => {
    const inverter = Math.floor(index / 8);
    return {
      inverter: `i${inverter}`,
      mppt: Math.floor(index / [2, 1, 1, 8][inverter]),
      series: [20, 20, 18, 20][inverter],
    };
  }),
  curtailedDays: 1 / 8,
  sensors: { irradiance: { plane: 'own', drift: -0.06 }, probe: { drift: 3 }, air: true },
};
const SMALL_FAULT_RUNS = 20;

const percents = (shares: number[]): string[] => shares.map((share) => `${(100 * share).toFixed(2)} %`);

function listed(incidents: Incident[]): string {
  const others = incidents.filter(({ verdict }) => !isHardwareFault(verdict));
  const counts = [...new Set(others.map(({ verdict }) => verdict))].map(
    (name) => `${others.filter(({ verdict }) => verdict === name).length} ${name}`,
  );
  return [`${incidents.length - others.length} of hardware`, ...counts].join(', ');
}

export async function report(data: string, bundle: Bundle): Promise<Table[]> {
  const [shares, facts]: string[][][] = [[], []];
  for (const hasSensors of [true, false]) {
    const name = hasSensors ? 'costa' : 'costa without sensors';
    const { macroF1, faultsCaught, otherHardwareIncidents, outcomes } = await scoreCosta(join(data, 'costa'), bundle, {
      hasSensors,
    });
    shares.push([`${name}: macro-F1`, ...macroF1.map((score) => score.toFixed(3))]);
    facts.push([
      `${name}: induced faults caught in time`,
      `${faultsCaught.count} of ${faultsCaught.of}, and ${otherHardwareIncidents} other hardware incidents`,
    ]);
    facts.push([`${name}: calibration error`, describeCalibration(outcomes)]);
  }
  facts.push(['simulated curves: calibration error', describeCalibration(await simulatedCurveOutcomes(bundle))]);

  const addHealthy = (name: string, { judged, blamedOnHardware, incidents }: HealthyScores): void => {
    shares.push(
      [`${name}: judged above 400 W/m²`, ...percents(judged)],
      [`${name}: of those, blamed on hardware`, ...percents(blamedOnHardware)],
    );
    facts.push([`${name}: incidents`, listed(incidents)]);
  };
  for (const name of ['tempe', 'nist', 'sdle', 'snow']) {
    const isCurves = name === 'nist' || name === 'sdle';
    const dataSet = await readDataSet(join(data, name), isCurves ? 'curves.csv' : 'readings.csv');
    const scores = await scoreHealthy(dataSet.site, dataSet.samples, bundle);
    addHealthy(name, scores);
    if (name === 'snow')
      facts.push(['snow: raised', scores.incidents.find(({ verdict }) => verdict === 'snow')?.opened ?? 'never']);
    if (!isCurves) continue;
    for (const [fault, named] of Object.entries(await scoreSmallFaults(dataSet, bundle, SMALL_FAULT_RUNS)))
      shares.push([`20 × ${name}: ${fault}`, ...percents(named)]);
  }
  console.error('Replaying a simulated year of 32 strings…');
  const { siteFile, observations } = simulatePlant(YEAR);
  const samples = (function* () {
    for (const { sample } of observations()) yield sample;
  })();
  addHealthy('simulated year', await scoreHealthy(parseSite(siteFile, 'simulated'), samples, bundle));

  const { stcError, ddivSteps, maskedSteps, unmaskedSteps } = await analyseCurves(join(data, 'tracer-files'), bundle);
  facts.push(
    ["HT: largest difference from the tracer's STC values", percents([stcError])[0]],
    ['ddiv: steps in curves of 1, 2 and 3 levels', ddivSteps.join(', ')],
    ['cardboard: steps in masked, and in unmasked curves', `${maskedSteps.join(', ')}; ${unmaskedSteps.join(', ')}`],
  );
  return [
    { title: 'Verdicts', columns: ['Figure', ...JUDGE_NAMES], rows: shares },
    { title: 'Incidents, confidence and curves', columns: ['Figure', 'Stringwatch'], rows: facts },
  ];
}
