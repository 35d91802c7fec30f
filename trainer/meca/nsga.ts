// The selection of NSGA-II (Deb and others, 2002), for two objectives.
import type { Random } from '../random.ts';

export interface Objectives {
  compactness: number;
  connectivity: number;
}

export interface Ranked<T> {
  solution: T;
  /** 0 on the non-dominated front, 1 on the front behind it, and so on. */
  rank: number;
  crowding: number;
}

/**
 * Fronts from the best, each in order of compactness. Sorted so, a solution can be dominated only by the last one
 * of a front. A copy counts as dominated, so that copies never crowd out the rest or vote twice.
 */
export function sortIntoFronts<T extends Objectives>(solutions: T[]): T[][] {
  const fronts: T[][] = [];
  for (const solution of [...solutions].sort(
    (a, b) => a.compactness - b.compactness || a.connectivity - b.connectivity,
  )) {
    const front = fronts.find((members) => solution.connectivity < members[members.length - 1].connectivity);
    if (front) front.push(solution);
    else fronts.push([solution]);
  }
  return fronts;
}

/** Equation 3. */
function crowdingAt(front: Objectives[], place: number): number {
  if (place === 0 || place === front.length - 1) return Number.POSITIVE_INFINITY;
  const gap = (objective: keyof Objectives): number =>
    (front[place + 1][objective] - front[place - 1][objective]) /
    (front[front.length - 1][objective] - front[0][objective]);
  return gap('compactness') + gap('connectivity');
}

/** The best `count`, the best first: by rank, then by room on their front. */
export function survivors<T extends Objectives>(solutions: T[], count: number): Ranked<T>[] {
  return sortIntoFronts(solutions)
    .flatMap((front, rank) => front.map((solution, place) => ({ solution, rank, crowding: crowdingAt(front, place) })))
    .sort((a, b) => a.rank - b.rank || (a.crowding === b.crowding ? 0 : b.crowding - a.crowding))
    .slice(0, count);
}

/** A binary tournament in a population that has its best first. */
export function tournament<T>(population: Ranked<T>[], random: Random): T {
  const draw = (): number => random.integer(0, population.length - 1);
  return population[Math.min(draw(), draw())].solution;
}
