import type { Plant } from '../../models/plant-description.ts';
import type { Finding } from '../findings/finding.ts';
import type { Incident } from './incident.ts';
import { dropExplained } from './stages/explained.ts';
import { closeAtRepairs } from './stages/repairs.ts';
import { joinRepeats } from './stages/repeats.ts';
import { mergeSameFault } from './stages/same-fault.ts';
import type { Repair, Stage } from './stages/stage.ts';
import { groupTogether } from './stages/together.ts';
import { describe } from './words.ts';

export type { Repair };

/** One cause, one incident. */
const STAGES: Stage[] = [closeAtRepairs, mergeSameFault, dropExplained, groupTogether, joinRepeats];

const nameOf = ({ verdict, source, device, strings }: Finding): string => `${verdict} ${source} ${device} ${strings}`;
const inOrder = (a: string, b: string): number => Number(a > b) - Number(a < b);
/** Ties are broken by name, and then by all else, so that the order in which findings are given makes no difference. */
const by =
  (time: 'started' | 'opened') =>
  (a: Finding, b: Finding): number =>
    a[time] - b[time] || inOrder(nameOf(a), nameOf(b)) || inOrder(JSON.stringify(a), JSON.stringify(b));

/** A plant's incidents, in the order that they opened. They have no ids yet: see `keepIds`. */
export function incidentsOf(findings: Finding[], plant: Plant, repairs: Repair[] = []): Omit<Incident, 'id'>[] {
  return STAGES.reduce((all, stage) => stage(all.toSorted(by('started')), { plant, repairs }), findings)
    .sort(by('opened'))
    .map((finding) => describe(finding, plant));
}
