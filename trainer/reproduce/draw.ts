import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { sum } from '../../models/numeric.ts';
import type { ConfusionFigure, Figure, PointFigure } from './experiment.ts';

const LEGEND = { lineHeight: 18, characterWidth: 6.6 };
const PANEL = { width: 330, height: 230, columns: 3 };
const TITLE_HEIGHT = 50;

const distinct = <T>(values: T[]): T[] => [...new Set(values)];
const textWidth = (texts: string[]): number => LEGEND.characterWidth * Math.max(...texts.map((text) => text.length));

/** Plot's own legend is HTML, which an SVG file cannot hold. */
function legend(series: string[], corner: { fx?: number[]; fy?: number[] }): Plot.Markish[] {
  if (series.length < 2) return [];
  return series.flatMap((name, line) => {
    const place = { ...corner, frameAnchor: 'top-right', dy: 6 + line * LEGEND.lineHeight, stroke: undefined } as const;
    return [
      Plot.dot([name], { ...place, dx: 18, r: 4, fill: Plot.identity, symbol: Plot.identity }),
      Plot.text([name], { ...place, dx: 28, textAnchor: 'start', lineAnchor: 'middle' }),
    ];
  });
}

function pointPlot({ kind, points, xLabel, yLabel, logX }: PointFigure): Plot.PlotOptions {
  const series = distinct(points.map((point) => point.series));
  const panels = distinct(points.flatMap((point) => point.panel ?? []));
  const columns = Math.min(PANEL.columns, panels.length);
  const [column, row] = [(at: number): number => at % columns, (at: number): number => Math.floor(at / columns)];
  const placed = (names: (string | undefined)[]): { fx?: number[]; fy?: number[] } => {
    const places = names.map((name) => panels.indexOf(name ?? ''));
    return panels.length === 0 ? {} : { fx: places.map(column), fy: places.map(row) };
  };
  const channels = { x: 'x', y: 'y', ...placed(points.map((point) => point.panel)) };
  const marginRight = series.length < 2 ? 20 : 45 + textWidth(series);
  return {
    width: marginRight + (panels.length < 2 ? 2 : columns) * PANEL.width,
    height: 100 + (panels.length < 2 ? 1.6 : row(panels.length - 1) + 1) * PANEL.height,
    marginRight,
    marginLeft: 60,
    marginBottom: 45,
    inset: 8,
    x: { label: xLabel, labelAnchor: 'center', labelArrow: 'none', type: logX ? 'log' : 'linear', grid: true },
    y: { label: yLabel, labelAnchor: 'center', labelArrow: 'none', grid: true },
    fx: { axis: null },
    fy: { axis: null, padding: 0.15 },
    color: { domain: series },
    symbol: { domain: series },
    marks: [
      kind === 'lines' && Plot.line(points, { ...channels, stroke: 'series' }),
      Plot.dot(points, { ...channels, fill: 'series', symbol: 'series', r: 2.5, opacity: kind === 'lines' ? 1 : 0.7 }),
      Plot.text(panels, { ...placed(panels), frameAnchor: 'top', dy: -14, fontWeight: 600 }),
      ...legend(series, placed([panels[columns - 1]])),
    ].filter((mark) => mark !== false),
  };
}

function confusionPlot({ classes, counts }: ConfusionFigure): Plot.PlotOptions {
  const cells = counts.flatMap((row, truth) =>
    row.map((count, predicted) => ({
      x: classes[predicted],
      y: classes[truth],
      count,
      share: count / (sum(row) || 1),
    })),
  );
  const [names, side] = [textWidth(classes), Math.max(280, 50 * classes.length)];
  return {
    width: side + names + 65,
    height: TITLE_HEIGHT + side + 0.6 * names + 50,
    marginLeft: names + 45,
    marginBottom: 0.6 * names + 50,
    x: { label: 'Predicted class', domain: classes, tickRotate: -35 },
    y: { label: 'True class', domain: classes },
    color: { scheme: 'blues', domain: [0, 1] },
    marks: [
      Plot.cell(cells, { x: 'x', y: 'y', fill: 'share' }),
      Plot.text(cells, { x: 'x', y: 'y', text: 'count', fill: ({ share }) => (share > 0.5 ? 'white' : 'black') }),
    ],
  };
}

/** A figure as the text of an SVG file. */
export function drawFigure(figure: Figure): string {
  const { document } = parseHTML('<html></html>');
  const options = figure.kind === 'confusion' ? confusionPlot(figure) : pointPlot(figure);
  const width = Math.max(options.width ?? 0, 30 + 1.25 * textWidth([figure.title]));
  const svg = Plot.plot({ ...options, width, document, marginTop: TITLE_HEIGHT });
  const add = (tag: string, attributes: Record<string, string>, text = ''): void => {
    const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    svg.prepend(element);
  };
  add('text', { x: '12', y: '20', 'text-anchor': 'start', 'font-size': '14', 'font-weight': '600' }, figure.title);
  // Readable on a dark page too.
  add('rect', { width: '100%', height: '100%', fill: 'white' });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  svg.setAttribute('font-size', '12');
  svg.setAttribute('color', 'black');
  return `${svg.outerHTML}\n`;
}
