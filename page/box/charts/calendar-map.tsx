import type { JSX } from 'preact';
import type { HistoryPoint } from '../../../api/schemas/box.ts';
import { DAY } from '../../common/time.ts';

/** Darker is worse, so the map reads without colour too. */
const SHADES: [least: number, fill: string, text: string][] = [
  [0.9, '#dbe7f6', 'over 90 %'],
  [0.8, '#f3c66b', '80–90'],
  [0.6, '#d9701e', '60–80'],
  [Number.NEGATIVE_INFINITY, '#6e1208', 'under 60'],
];
const [LEFT, TOP, WIDTH, ROW] = [46, 18, 300, 11];

/** A row for each day and a cell for each quarter of an hour. Daily shade is a vertical stripe, and a fault a horizontal edge. */
export function CalendarMap({ points, timezone }: { points: HistoryPoint[]; timezone: string }): JSX.Element {
  const local = new Intl.DateTimeFormat('sv', { timeZone: timezone, dateStyle: 'short', timeStyle: 'short' });
  const cells = points.flatMap(({ start, ratio }) => {
    const clock = Date.parse(`${local.format(start).replace(' ', 'T')}Z`);
    return ratio === null ? [] : { start, ratio, day: Math.floor(clock / DAY), hour: (24 * (clock % DAY)) / DAY };
  });
  if (cells.length === 0) return <p class="empty">No reading of the last 30 days could be judged.</p>;
  const [days, hours] = [cells.map(({ day }) => day), cells.map(({ hour }) => hour)];
  const [lastDay, rows] = [Math.max(...days), Math.max(...days) - Math.min(...days) + 1];
  const first = Math.min(8, Math.floor(Math.min(...hours)));
  const last = Math.max(16, Math.floor(Math.max(...hours)) + 1);
  const x = (hour: number): number => LEFT + (WIDTH * (hour - first)) / (last - first);
  const dateOf = (day: number): string =>
    new Date(day * DAY).toLocaleDateString('en-GB', { timeZone: 'UTC', day: 'numeric', month: 'short' });
  return (
    <figure>
      <svg
        class="map"
        viewBox={`0 0 ${LEFT + WIDTH + 12} ${TOP + rows * ROW + 2}`}
        role="img"
        aria-label="Output as a share of expected, by day and time of day"
      >
        {Array.from({ length: last - first + 1 }, (_, step) => first + step)
          .filter((hour) => hour % (last - first > 16 ? 6 : 3) === 0)
          .map((hour) => (
            <text key={hour} x={x(hour)} y={11} text-anchor="middle">
              {hour}:00
            </text>
          ))}
        {Array.from({ length: Math.ceil(rows / 3) }, (_, step) => 3 * step).map((row) => (
          <text key={row} x={0} y={TOP + row * ROW + 9}>
            {dateOf(lastDay - row)}
          </text>
        ))}
        {cells.map(({ start, ratio, day, hour }) => (
          <rect
            key={start}
            x={x(hour)}
            y={TOP + (lastDay - day) * ROW}
            width={x(first + 0.25) - LEFT + 0.3}
            height={ROW - 1}
            fill={SHADES.find(([least]) => ratio >= least)?.[1]}
          />
        ))}
      </svg>
      <figcaption>
        {SHADES.map(([, fill, text]) => (
          <span key={text}>
            <svg class="swatch" viewBox="0 0 1 1" aria-hidden="true">
              <rect width={1} height={1} fill={fill} />
            </svg>
            {text}
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
