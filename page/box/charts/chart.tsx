import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';

/** Each line differs in its dashes or its weight, as well as its colour. */
export const LINES = {
  measured: { stroke: '#1d4ed8', width: 3 },
  expected: { stroke: '#4a5468', width: 2, dash: [7, 5] },
  other: { stroke: '#a15c00', width: 2, dash: [2, 4] },
} satisfies Record<string, uPlot.Series>;

const FONT = '13px system-ui, sans-serif';
export const AXIS: uPlot.Axis = {
  font: FONT,
  labelFont: FONT,
  labelSize: 20,
  stroke: '#39435a',
  grid: { stroke: '#e6e9f0', width: 1 },
};
export const FROM_ZERO: uPlot.Scale = { time: false, range: (_, __, largest) => [0, 1.06 * largest || 1] };

export interface ChartProps {
  label: string;
  /** It is drawn again when this changes. */
  version: unknown[];
  draw(): [Omit<uPlot.Options, 'width' | 'height'>, uPlot.AlignedData];
  legend: [style: keyof typeof LINES | 'deviation', text: string][];
}

export function Chart({ label, version, draw, legend }: ChartProps): JSX.Element {
  const target = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = target.current as HTMLDivElement;
    const size = (): { width: number; height: number } => ({
      width: element.clientWidth,
      height: element.clientHeight,
    });
    const [options, data] = draw();
    const chart = new uPlot({ legend: { show: false }, cursor: { show: false }, ...options, ...size() }, data, element);
    const observer = new ResizeObserver(() => chart.setSize(size()));
    observer.observe(element);
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, version);
  return (
    <figure>
      <div class="chart" ref={target} role="img" aria-label={label} />
      <figcaption>
        {legend.map(([style, text]) => (
          <span key={style} class={`key ${style}`}>
            {text}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
