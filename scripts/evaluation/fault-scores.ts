// Holds a plant's incidents against the faults that it is known to have had.
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import { SENSOR_FAULT_VERDICT } from '../../models/classes.ts';
import { DAY } from '../../models/time.ts';

export type Found = Omit<Incident, 'id'>;

export interface KnownFault {
  strings: string[];
  from: number;
  to: number;
  verdict: string;
}

export interface FaultScore<Fault extends KnownFault = KnownFault> {
  fault: Fault;
  /** An incident opened on each of its strings within a week, and closed within a week of the repair. */
  isFound: boolean;
  isClosed: boolean;
  isNamed: boolean;
  incidents: Found[];
}

export const isCallOut = ({ severity }: Found): boolean => severity !== 'minor';

const WEEK = 7 * DAY;

function tellsOf({ strings, from, to }: KnownFault, incident: Found): boolean {
  const opened = Date.parse(incident.opened);
  const isOnIt = incident.strings.some((id) => strings.includes(id)) && incident.verdict !== SENSOR_FAULT_VERDICT;
  return isOnIt && opened >= from && opened <= to + WEEK;
}

/** `others` are the incidents that tell of no fault. */
export function scoreFaults<Fault extends KnownFault>(
  faults: Fault[],
  all: Found[],
  within = WEEK,
): { scores: FaultScore<Fault>[]; others: Found[] } {
  const scores = faults.map((fault): FaultScore<Fault> => {
    const incidents = all.filter((incident) => tellsOf(fault, incident));
    const inTime = incidents.filter(({ opened }) => Date.parse(opened) <= fault.from + within);
    const holdsOnEach = (holds: (incident: Found) => boolean): boolean =>
      fault.strings.every((id) => inTime.some((incident) => incident.strings.includes(id) && holds(incident)));
    return {
      fault,
      incidents,
      isFound: holdsOnEach(() => true),
      isClosed: holdsOnEach(({ closed }) => closed !== null && Date.parse(closed) <= fault.to + WEEK),
      isNamed: holdsOnEach(({ verdict }) => verdict === fault.verdict),
    };
  });
  return { scores, others: all.filter((incident) => !faults.some((fault) => tellsOf(fault, incident))) };
}
