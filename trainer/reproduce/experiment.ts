export interface Table {
  title: string;
  columns: string[];
  rows: string[][];
}

interface FigureBase {
  /** Its file name, without the extension. */
  name: string;
  title: string;
}

export interface PointFigure extends FigureBase {
  kind: 'lines' | 'scatter';
  xLabel: string;
  yLabel: string;
  logX?: boolean;
  /** Each `series` gets a colour, and each `panel` a plot of its own. */
  points: { x: number; y: number; series: string; panel?: string }[];
}

export interface ConfusionFigure extends FigureBase {
  kind: 'confusion';
  classes: string[];
  /** A row for each true class, and a column for each predicted one. */
  counts: number[][];
}

export type Figure = PointFigure | ConfusionFigure;

export interface Reproduction {
  /** What the figures rest on, and whether it is measured or simulated. */
  data: string;
  tables: Table[];
  figures: Figure[];
}

export interface ExperimentOptions {
  /** Fewer samples, settings and seeds: seconds instead of minutes. */
  quick: boolean;
  seed: number;
  /** The share of the work that is done, from 0 to 1. */
  onProgress(done: number): void;
}

/** Reruns a paper's experiments. */
export type Experiment = (options: ExperimentOptions) => Promise<Reproduction>;
