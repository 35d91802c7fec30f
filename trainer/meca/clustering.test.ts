import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Random } from '../random.ts';
import { decode, encode } from './coding.ts';
import { evolveFront } from './evolve.ts';
import { cutTree, firstGenes, kMeans, kMedoids } from './initialisers.ts';
import { sortIntoFronts, survivors, tournament } from './nsga.ts';
import { evaluate } from './solution.ts';
import { spaceOf } from './space.ts';
import { spanningTree } from './spanning-tree.ts';
import { centroidMutation, neighbourhoodMutation, uniformCrossover } from './variation.ts';

const onLine = (...positions: number[]) => spaceOf(positions.map((position) => [position]));
const solutionOf = (genes: ArrayLike<number>, space: ReturnType<typeof spaceOf>) =>
  evaluate(Int32Array.from(genes), decode(Int32Array.from(genes)), space);
const clustersOf = (genes: Int32Array) => [...decode(genes).clusters];
/** Numbers clusters in order of appearance. */
const canonical = (clusters: Iterable<number>) =>
  [...clusters].map((cluster) => [...new Set(clusters)].indexOf(cluster));

function cloud(count: number, seed: number) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => [random.normal(), random.normal()]);
}

describe('coding', () => {
  test('decodes chains, loops and lone samples', () => {
    expect(clustersOf(Int32Array.of(2, 4, 0, 3, 5, 1, 2))).toEqual([0, 1, 0, 2, 1, 1, 0]);
  });

  test('encodes any partition exactly', () => {
    const space = spaceOf(cloud(30, 1));
    const tree = spanningTree(space);
    const partitions = fc.array(fc.integer({ min: 0, max: 5 }), { minLength: 30, maxLength: 30 });
    const property = fc.property(partitions, (clusters) => {
      expect(clustersOf(encode(Int32Array.from(clusters), space, tree))).toEqual(canonical(clusters));
    });
    fc.assert(property, { seed: 1 });
  });
});

test('the objectives match equations 1 and 2, worked by hand', () => {
  const { compactness, connectivity } = solutionOf([0, 0, 2, 2], onLine(0, 4, 7, 15));
  expect(compactness).toBe(2 + 2 + 4 + 4);
  // The other cluster holds neighbours 2 and 3 of the outer samples, 1 and 3 of the second, and 1 and 2 of the third.
  expect(connectivity).toBeCloseTo(2 * (1 / 2 + 1 / 3) + (1 + 1 / 3) + (1 + 1 / 2), 12);
});

describe('initialisers', () => {
  test("tree cuts give the clusters of Kruskal's algorithm", () => {
    const rows = cloud(40, 2);
    const tree = spanningTree(spaceOf(rows));
    const links = rows.flatMap(([x, y], a) => rows.map(([u, v], b) => ({ a, b, length: Math.hypot(x - u, y - v) })));
    let clusters = rows.map((_, sample) => sample);
    for (const { a, b } of links.sort((first, second) => first.length - second.length)) {
      if (clusters[a] === clusters[b]) continue;
      clusters = clusters.map((cluster) => (cluster === clusters[a] ? clusters[b] : cluster));
      expect(clustersOf(cutTree(tree, new Set(clusters).size))).toEqual(canonical(clusters));
    }
  });

  test('k-means leaves each sample nearest its own mean, and k-medoids nearest its own medoid', () => {
    const positions = cloud(90, 3).map(([x]) => Math.exp(x));
    const cost = (centre: number, members: number[]) => members.reduce((all, x) => all + Math.abs(x - centre), 0);
    const meanOf = (members: number[]) => [members.reduce((a, b) => a + b) / members.length];
    // On a line, an even count of members has two medoids.
    const medoidsOf = (members: number[]) =>
      members.filter((x) => members.every((other) => cost(x, members) <= cost(other, members) + 1e-5));
    for (const [initialiser, centresOf] of [
      [kMeans, meanOf],
      [kMedoids, medoidsOf],
    ] as const) {
      const clusters = initialiser(onLine(...positions), 4, new Random(1));
      const centres = [0, 1, 2, 3].map((cluster) => centresOf(positions.filter((_, at) => clusters[at] === cluster)));
      for (const [sample, x] of positions.entries()) {
        const gaps = centres.map((some) => some.map((centre) => Math.abs(centre - x)));
        expect(Math.min(...gaps[clusters[sample]])).toBeLessThanOrEqual(Math.min(...gaps.map((g) => Math.max(...g))));
      }
    }
  });

  test('the first population has 100 members, of 2 to 10 clusters', () => {
    const counts = firstGenes(spaceOf(cloud(200, 4)), new Random(1)).map((genes) => decode(genes).clusterCount);
    expect(counts).toHaveLength(100);
    expect([...new Set(counts)].sort((a, b) => a - b)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });
});

describe('variation', () => {
  test('crossover deals each pair of genes evenly between two children', () => {
    const [first, second] = uniformCrossover(new Int32Array(1000), new Int32Array(1000).fill(1), new Random(1));
    expect(first.every((gene, sample) => gene + second[sample] === 1)).toBe(true);
    expect(Math.abs(first.filter(Boolean).length - 500)).toBeLessThan(50);
  });

  test('one mutation follows the nearest other centroid, and the other the nearest neighbour', () => {
    const space = onLine(-30, -2, 0, 1, 5, 6);
    const parent = solutionOf([0, 0, 3, 3, 4, 4], space);
    expect(clustersOf(centroidMutation(parent, 2, space))).toEqual([0, 0, 1, 2, 1, 1]);
    expect(clustersOf(neighbourhoodMutation(parent, 2, space))).toEqual([0, 0, 0, 1, 2, 2]);
    expect(clustersOf(parent.genes)).toEqual([0, 0, 1, 1, 2, 2]);
  });
});

describe('NSGA-II', () => {
  const pairs = (...all: number[][]) => all.map(([compactness, connectivity]) => ({ compactness, connectivity }));

  test('sorts into fronts, with copies behind', () => {
    expect(sortIntoFronts(pairs([3, 3], [1, 5], [2, 2], [5, 1], [2, 2], [1, 6]))).toEqual([
      pairs([1, 5], [2, 2], [5, 1]),
      pairs([1, 6], [2, 2]),
      pairs([3, 3]),
    ]);
  });

  test('keeps the ends of a front, drops its most crowded member, and favours the best as parents', () => {
    const kept = survivors(pairs([0, 10], [1, 9], [2, 8], [6, 4], [10, 0], [11, 11]), 4);
    expect(kept.map(({ solution }) => solution)).toEqual(pairs([0, 10], [10, 0], [6, 4], [2, 8]));
    expect(kept[2].crowding).toBeCloseTo(0.8 + 0.8);
    const random = new Random(1);
    const wins = Array.from({ length: 2000 }, () => tournament(kept, random)).filter((s) => s === kept[0].solution);
    expect(wins.length / 2000).toBeCloseTo(7 / 16, 1);
  });

  test('evolution improves on the first front, and reports true objectives', () => {
    const rows = cloud(200, 5);
    const [first, last] = [0, 100].map((generations) => evolveFront(rows, new Random(1), generations));
    const bettered = first.filter((old) =>
      last.some((now) => now.compactness < old.compactness && now.connectivity <= old.connectivity),
    );
    expect(bettered.length).toBeGreaterThan(first.length / 2);
    const space = spaceOf(rows);
    for (const solution of last) expect(solution).toEqual(solutionOf(solution.genes, space));
  });

  test('copes with two rows, and with rows that are all the same', () => {
    expect(evolveFront([[0], [1]], new Random(1)).map(({ clusterCount }) => clusterCount)).toEqual([2, 1]);
    const front = evolveFront(new Array(30).fill([3, 3]), new Random(1));
    expect(front).toMatchObject([{ compactness: 0, connectivity: 0 }]);
  });
});
