import { clamp } from '../../models/numeric.ts';
import { DAY } from '../../models/time.ts';
import { type Fault, type PlantDesign, type Span, stringsHitBy } from './design.ts';
import { momentsOf } from './field.ts';

export interface FaultTruth extends Span {
  strings: string[];
  verdict: Fault['verdict'];
  /** The share of these strings' energy that it takes on a clear day, at its worst and with no limit on power. */
  size: number;
  what: string;
}

const TRIAL_MINUTES = 20;
const CLOUDLESS = -10;
const NEVER_CLIPS = 0.7;

export function sizeOf(fault: Fault, design: PlantDesign): number {
  if (fault.verdict === 'outage') {
    const { minutesOn, minutesOff } = fault.dropouts ?? { minutesOn: 0, minutesOff: 1 };
    return minutesOff / (minutesOn + minutesOff);
  }
  const hit = new Set(fault.strings);
  const inverters = new Set(design.strings.filter(({ id }) => hit.has(id)).map(({ inverter }) => inverter));
  const start = Math.round((fault.from + Math.min(fault.to, design.start + design.days * DAY)) / 2);
  const clearDay: PlantDesign = {
    ...design,
    start,
    days: 1,
    intervalMinutes: TRIAL_MINUTES,
    climate: { cloudiness: CLOUDLESS, warmth: design.climate.warmth },
    strings: design.strings.filter(({ inverter }) => inverters.has(inverter)),
    inverters: Object.fromEntries(
      [...inverters].map((name) => [name, { ...design.inverters[name], oversizing: NEVER_CLIPS }]),
    ),
    exportLimit: null,
    curtailedDays: 0,
  };
  const energyWith = (faults: Fault[]): number => {
    let energy = 0;
    for (const { points } of momentsOf({ ...clearDay, faults })) {
      for (const { string, voltage, current } of points) if (hit.has(string.layout.id)) energy += voltage * current;
    }
    return energy;
  };
  const allDay = { ...fault, from: start, to: start + DAY, rampDays: 0 };
  const healthy = energyWith([]);
  return healthy > 0 ? clamp(1 - energyWith([allDay]) / healthy, 0, 1) : 0;
}

function describe(fault: Fault): string {
  switch (fault.verdict) {
    case 'short_circuit':
      return `${fault.substrings} of its substrings shorted`;
    case 'degradation':
      return `${fault.ohms.toPrecision(2)} Ω in series`;
    case 'open_circuit':
      return `${fault.lost} of its strings open`;
    case 'soiling':
      return `${(100 * fault.loss).toFixed(1)} % less light${fault.rampDays ? `, over ${Math.round(fault.rampDays)} days` : ''}`;
    case 'shading':
      return `an obstacle at azimuth ${Math.round(fault.azimuth)}°, over ${Math.round(100 * fault.share)} % of it`;
    case 'misaligned':
      return `stuck at ${Math.round(fault.rotation)}°`;
    case 'outage':
      return `${fault.inverters.join(', ')} ${fault.dropouts ? 'dropping out' : 'stopped'}, reading ${fault.reads}`;
  }
}

export function truthOf(fault: Fault, design: PlantDesign): FaultTruth {
  const { from, to, verdict } = fault;
  return {
    strings: stringsHitBy(fault, design),
    from,
    to,
    verdict,
    size: sizeOf(fault, design),
    what: describe(fault),
  };
}
