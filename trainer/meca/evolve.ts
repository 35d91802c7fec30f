import type { Random } from '../random.ts';
import { firstGenes } from './initialisers.ts';
import { type Ranked, sortIntoFronts, survivors, tournament } from './nsga.ts';
import { evaluate, type Solution } from './solution.ts';
import { type Space, spaceOf } from './space.ts';
import { centroidMutation, neighbourhoodMutation, uniformCrossover } from './variation.ts';

const GENERATIONS = 100;
const CHILDREN = { crossed: 20, mutated: 20 };

function childGenes(population: Ranked<Solution>[], space: Space, random: Random): Int32Array[] {
  const parent = (): Solution => tournament(population, random);
  const pairs = Array.from({ length: CHILDREN.crossed / 2 }, () =>
    uniformCrossover(parent().genes, parent().genes, random),
  );
  const mutants = Array.from({ length: CHILDREN.mutated }, () => {
    const mutate = random.pick([centroidMutation, neighbourhoodMutation]);
    return mutate(parent(), random.integer(0, space.count - 1), space);
  });
  return [...pairs.flat(), ...mutants];
}

/** Algorithm 1 of the paper: the non-dominated clusterings of two rows or more, the most compact first. */
export function evolveFront(rows: number[][], random: Random, generations = GENERATIONS): Solution[] {
  const space = spaceOf(rows);
  const first = firstGenes(space, random).map((genes) => evaluate(genes, space));
  let population = survivors(first, first.length);
  const solutions = (): Solution[] => population.map(({ solution }) => solution);
  for (let generation = 0; generation < generations; generation++) {
    const children = childGenes(population, space, random).map((genes) => evaluate(genes, space));
    population = survivors([...solutions(), ...children], first.length);
  }
  return sortIntoFronts(solutions())[0];
}
