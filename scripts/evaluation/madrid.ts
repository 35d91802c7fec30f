// A measured plant with no fault log. Its list of stops was made by a rule, from the readings.
import { join } from 'node:path';
import { DateTime } from 'luxon';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Bundle } from '../../models/bundle/read-bundle.ts';
import { DAY, HOUR } from '../../models/time.ts';
import { type DataSet, type Tally, tally } from './data-set.ts';
import { isCallOut } from './fault-scores.ts';
import { readRows, watchDataSet } from './plant-data.ts';

const LONG_STOP = { sunlitHours: 20, within: 3 * DAY };
/** The rule counts only bright readings, so a stop may begin and end outside its row. */
const MARGIN = 3 * HOUR;

interface Stop {
  string: string;
  from: number;
  to: number;
  sunlitHours: number;
}

export interface MadridScores {
  stringYears: number;
  longStops: Tally;
  /** In hours, from the start of a long stop to the opening of its call-out. */
  longestDelay: number;
  callOuts: number;
  /** Call-outs that match no stop. A plot must say whether each is false. */
  unmatched: Incident[];
  minor: number;
}

function overlaps({ string, from, to }: Stop, { strings, started, evidence }: Incident): boolean {
  return (
    strings.includes(string) && Date.parse(started) <= to + MARGIN && Date.parse(evidence.lastSeen) >= from - MARGIN
  );
}

/** Scores each span of years of one run, since a plant's past is part of how it is judged. */
export async function scoreMadrid(
  folder: string,
  dataSet: DataSet,
  spans: [firstYear: number, lastYear: number][],
  bundle: Bundle,
): Promise<MadridScores[]> {
  const { site, samples } = dataSet;
  const local = (text: string): number => DateTime.fromISO(text, { zone: site.timezone }).toMillis();
  const stops = readRows<'string' | 'from' | 'to' | 'sunlit_hours'>(join(folder, 'stops.csv')).map(
    (row): Stop => ({
      string: row.string,
      from: local(row.from),
      to: local(row.to),
      sunlitHours: Number(row.sunlit_hours),
    }),
  );
  const incidents = await watchDataSet(dataSet, bundle);
  return spans.map(([first, last]) => {
    const [from, to] = [local(`${first}`), local(`${last + 1}`)];
    const isWithin = (time: number): boolean => time >= from && time < to;
    const own = incidents.filter(({ opened }) => isWithin(Date.parse(opened)));
    const days = new Set(samples.flatMap(({ time }) => (isWithin(time) ? Math.floor(time / DAY) : [])));
    const delays = stops
      .filter((stop) => isWithin(stop.from) && stop.sunlitHours >= LONG_STOP.sunlitHours)
      .map((stop) => {
        const told = incidents.filter((incident) => isCallOut(incident) && overlaps(stop, incident));
        return Math.max(0, Math.min(...told.map(({ opened }) => Date.parse(opened) - stop.from)));
      });
    const callOuts = own.filter(isCallOut);
    return {
      stringYears: (days.size * site.strings.size) / 365,
      longStops: tally(delays, (delay) => delay <= LONG_STOP.within),
      longestDelay: Math.max(0, ...delays) / HOUR,
      callOuts: callOuts.length,
      unmatched: callOuts.filter((incident) => !stops.some((stop) => overlaps(stop, incident))),
      minor: own.length - callOuts.length,
    };
  });
}
