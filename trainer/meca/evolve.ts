import type { Random } from '../random.ts';
import { decode } from './coding.ts';
import { firstGenes } from './initialisers.ts';
import { type Ranked, sortIntoFronts, survivors, tournament } from './nsga.ts';
import { evaluate, type Solution } from './solution.ts';
import { type Space, spaceOf } from './space.ts';
import { centroidMutation, neighbourhoodMutation, uniformCrossover } from './variation.ts';

const GENERATIONS = 100;
const CHILDREN = { crossed: 20, mutated: 20 };

const bytesOf = ({ buffer }: Int32Array): Buffer => Buffer.from(buffer);

/** Many children cluster just as a parent does. They take over its objectives, which cost the most to find. */
function childOf(genes: Int32Array, parents: Solution[], space: Space): Solution {
  const partition = decode(genes);
  const alike = parents.find(({ clusters }) => bytesOf(clusters).equals(bytesOf(partition.clusters)));
  return alike ? { ...alike, genes } : evaluate(genes, partition, space);
}

function childrenOf(population: Ranked<Solution>[], space: Space, random: Random): Solution[] {
  const pairs = Array.from({ length: CHILDREN.crossed / 2 }, () => {
    const parents = [tournament(population, random), tournament(population, random)];
    return uniformCrossover(parents[0].genes, parents[1].genes, random).map((genes) => childOf(genes, parents, space));
  });
  const mutants = Array.from({ length: CHILDREN.mutated }, () => {
    const parent = tournament(population, random);
    const mutate = random.pick([centroidMutation, neighbourhoodMutation]);
    return childOf(mutate(parent, random.integer(0, space.count - 1), space), [parent], space);
  });
  return [...pairs.flat(), ...mutants];
}

/** Algorithm 1 of the paper: the non-dominated clusterings of two rows or more, the most compact first. */
export function evolveFront(rows: number[][], random: Random, generations = GENERATIONS): Solution[] {
  const space = spaceOf(rows);
  const first = firstGenes(space, random).map((genes) => evaluate(genes, decode(genes), space));
  let population = survivors(first, first.length);
  const solutions = (): Solution[] => population.map(({ solution }) => solution);
  for (let generation = 0; generation < generations; generation++) {
    population = survivors([...solutions(), ...childrenOf(population, space, random)], first.length);
  }
  return sortIntoFronts(solutions())[0];
}
