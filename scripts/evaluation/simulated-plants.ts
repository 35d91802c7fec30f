// Scores the whole pipeline on plants from the project's own simulator.
import type { CauseNamer } from '../../diagnosis/findings/days/cause.ts';
import { incidentsOf } from '../../diagnosis/incidents/incidents-of.ts';
import type { Observation } from '../../diagnosis/observation.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import type { Plant } from '../../models/plant-description.ts';
import { DAY } from '../../models/time.ts';
import type { PlantDesign } from '../../trainer/plants/design.ts';
import { judgeDays, slotDays } from '../../trainer/plants/judge-days.ts';
import { simulatePlant } from '../../trainer/plants/simulate-plant.ts';
import { incidentsOf as replayed } from './data-set.ts';
import { type FaultScore, type Found, isCallOut, type KnownFault, scoreFaults } from './fault-scores.ts';

export interface Trial {
  plant: Plant;
  observations(): Iterable<Observation>;
  faults: KnownFault[];
}

export interface TrialScores {
  strings: number;
  scores: FaultScore[];
  /** The incidents that tell of no fault. */
  falseCallOuts: Found[];
  minor: Found[];
}

function scored({ plant, faults }: Trial, incidents: Found[], within?: number): TrialScores {
  const { scores, others } = scoreFaults(faults, incidents, within);
  const minor = others.filter((incident) => !isCallOut(incident));
  return { strings: plant.strings.size, scores, falseCallOuts: others.filter(isCallOut), minor };
}

/** As from a file, which has no inverter's state to help. */
function* readingsOf(trial: Trial): Generator<Observation> {
  for (const { sample } of trial.observations()) yield { sample };
}

function* samplesOf(trial: Trial): Generator<Observation['sample']> {
  for (const { sample } of trial.observations()) yield sample;
}

export async function runTrial(trial: Trial, bundle: Bundle): Promise<TrialScores> {
  return scored(trial, await replayed(trial.plant, samplesOf(trial), bundle));
}

/** The day stage alone, once with each way of naming a cause. */
export async function runNamers(trial: Trial, namers: CauseNamer[], withinDays?: number): Promise<TrialScores[]> {
  const { plant } = trial;
  const days = [...slotDays(plant, readingsOf(trial))];
  const results: TrialScores[] = [];
  for (const namer of namers)
    results.push(
      scored(trial, incidentsOf(await judgeDays(plant, days, namer), plant), withinDays && withinDays * DAY),
    );
  return results;
}

export function* trialsOf(designOf: (seed: number) => PlantDesign, firstSeed: number, count: number): Generator<Trial> {
  for (let seed = firstSeed; seed < firstSeed + count; seed++) yield simulatePlant(designOf(seed));
}
