import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { IvPoint } from '../../models/plant.ts';
import type { CurvePlot } from '../web/api.ts';
import { getJson } from './live-data.ts';

const HEIGHT = 250;
const FONT = '13px system-ui, sans-serif';

function tableOf(points: IvPoint[]): uPlot.AlignedData {
  return [points.map((point) => point.voltage), points.map((point) => point.current)];
}

function draw({ measured, expected }: CurvePlot, target: HTMLElement): uPlot {
  const fromZero: uPlot.Scale = { time: false, range: (_, __, largest) => [0, 1.06 * largest || 1] };
  const axis = { font: FONT, labelFont: FONT, labelSize: 20, stroke: '#39435a' };
  const line = { spanGaps: true, points: { show: false } };
  const options: uPlot.Options = {
    width: target.clientWidth,
    height: HEIGHT,
    scales: { x: fromZero, y: fromZero },
    axes: [
      { ...axis, label: 'Voltage (V)', size: 30 },
      { ...axis, label: 'Current (A)', size: 38 },
    ],
    series: [{}, { ...line, stroke: '#6b7488', width: 2, dash: [7, 5] }, { ...line, stroke: '#1d4ed8', width: 3 }],
    legend: { show: false },
    cursor: { show: false },
  };
  return new uPlot(options, uPlot.join([tableOf(expected ?? []), tableOf(measured)]), target);
}

/** A string's latest curve over the expected one. `time` is that of the verdict beside it. */
export function CurveChart({ string, time }: { string: string; time: string }): JSX.Element {
  const target = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<CurvePlot | 'failed' | null>(null);
  useEffect(() => {
    getJson<CurvePlot>(`api/curves/latest?${new URLSearchParams({ string })}`).then(setPlot, () => setPlot('failed'));
  }, [string, time]);
  useEffect(() => {
    const element = target.current;
    if (!element || !plot || plot === 'failed') return undefined;
    const chart = draw(plot, element);
    const observer = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    observer.observe(element);
    return () => {
      observer.disconnect();
      chart.destroy();
    };
  }, [plot]);
  if (plot === 'failed') return <p role="alert">The curve could not be loaded. Reload the page.</p>;
  return (
    <figure>
      <div class="chart" ref={target} role="img" aria-label={`The I-V curve of ${string}, measured and expected`} />
      <figcaption>
        <span class="key measured">Measured</span>
        {plot?.expected && <span class="key expected">Expected</span>}
      </figcaption>
    </figure>
  );
}
