import type { JSX } from 'preact';
import uPlot from 'uplot';
import type { HistoryPoint, StringHistory } from '../../../api/schemas/box.ts';
import { DAY } from '../../common/time.ts';
import { AXIS, Chart, type ChartProps, FROM_ZERO, LINES } from './chart.tsx';

interface HistoryProps {
  history: StringHistory;
  range: [from: number, to: number];
  timezone: string;
  shows: 'power' | 'ratio';
}

const percentOf = (ratio: number | null): number | null => ratio && 100 * ratio;

export function HistoryChart({ history, range, timezone, shows }: HistoryProps): JSX.Element {
  const { span, points } = history;
  const draw = (): ReturnType<ChartProps['draw']> => {
    // An empty point after each gap keeps a line from crossing the night.
    const rows = points.flatMap((point, at): [number, HistoryPoint | null][] =>
      points[at + 1]?.start > point.start + span
        ? [
            [point.start, point],
            [point.start + span, null],
          ]
        : [[point.start, point]],
    );
    const column = (pick: (point: HistoryPoint) => number | null): (number | null)[] =>
      rows.map(([, point]) => point && pick(point));
    const [own, other] =
      shows === 'power'
        ? [column(({ power }) => power), column(({ expectedPower }) => expectedPower)]
        : [column(({ ratio }) => percentOf(ratio)), column(({ neighboursRatio }) => percentOf(neighboursRatio))];
    const style: Intl.DateTimeFormatOptions =
      range[1] - range[0] <= 2 * DAY ? { timeStyle: 'short' } : { day: 'numeric', month: 'short' };
    const dots = { show: points.length < 20, size: 6 };
    return [
      {
        tzDate: (seconds) => uPlot.tzDate(new Date(1000 * seconds), timezone),
        scales: { x: { range: [range[0] / 1000, range[1] / 1000] }, y: FROM_ZERO },
        axes: [
          {
            ...AXIS,
            size: 30,
            space: 70,
            values: (_, ticks) =>
              ticks.map((seconds) =>
                new Date(1000 * seconds).toLocaleString('en-GB', { timeZone: timezone, ...style }),
              ),
          },
          {
            ...AXIS,
            label: shows === 'power' ? 'Power (W)' : 'Share of expected (%)',
            size: shows === 'power' ? 54 : 40,
          },
        ],
        series: [
          {},
          { ...(shows === 'power' ? LINES.expected : LINES.other), points: { show: false } },
          { ...LINES.measured, width: 2, points: dots },
        ],
      },
      [rows.map(([start]) => start / 1000), other, own],
    ];
  };
  const legend: ChartProps['legend'] =
    shows === 'power'
      ? [
          ['measured', 'Measured'],
          ['expected', 'Expected'],
        ]
      : [
          ['measured', 'This string'],
          ['other', 'The others'],
        ];
  return (
    <Chart
      label={shows === 'power' ? 'Power against expected' : 'Output against the other strings'}
      version={[history, shows]}
      draw={draw}
      legend={legend}
    />
  );
}
