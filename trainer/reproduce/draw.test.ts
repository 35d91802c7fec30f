import { DOMParser } from 'linkedom';
import { expect, test } from 'vitest';
import { drawFigure } from './draw.ts';

const parse = (figure) => new DOMParser().parseFromString(drawFigure({ name: 'f', ...figure }), 'image/svg+xml');
const textsOf = (svg) => [...svg.querySelectorAll('text')].map((text) => text.textContent);

test('lines are drawn for each series in each panel, with a legend', () => {
  const points = ['p', 'q', 'r', 's'].flatMap((panel) =>
    ['a < b', 'c'].flatMap((series) => [1, 10].map((x) => ({ x, y: x + series.length, series, panel }))),
  );
  const svg = parse({ kind: 'lines', title: 'This & that', xLabel: 'Share', yLabel: 'Score', logX: true, points });
  expect(svg.querySelectorAll('[aria-label="line"] path')).toHaveLength(8);
  expect(textsOf(svg)).toEqual(expect.arrayContaining(['This & that', 'Share', 'Score', 'a < b', 'c', 'p', 's']));
});

test('a confusion matrix has its true classes in rows', () => {
  const svg = parse({
    kind: 'confusion',
    title: 'T',
    classes: ['a', 'b'],
    counts: [
      [17, 3],
      [0, 41],
    ],
  });
  const placeOf = (count) => {
    const cell = [...svg.querySelectorAll('text')].find((text) => text.textContent === count);
    return cell
      .getAttribute('transform')
      .match(/[\d.]+/g)
      .map(Number);
  };
  expect(placeOf('3')).toEqual([placeOf('41')[0], placeOf('17')[1]]);
});
