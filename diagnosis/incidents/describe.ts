// An incident in the technician's words: how bad, how large, what it costs and where to look.

import { mean, sum } from '../../models/numeric.ts';
import { devicesOf, type Plant } from '../../models/plant-description.ts';
import type { Severity } from '../severity.ts';
import { percent, significant } from '../units.ts';
import { extent, ohms } from '../verdicts/reasons.ts';
import type { Episode, Figures } from './episode.ts';
import type { Incident } from './incident.ts';

export interface IncidentRecord {
  id: string;
  opened: number;
  closed: number | null;
  /** Other strings with the same trouble join it. */
  isShared: boolean;
  /** Episodes that are over, while others go on. */
  retired: Episode[];
}

const ADVICE = new Map<string, [Severity, string]>([
  ['open_circuit', ['critical', "The string's fuse and isolator, then its connectors. Never open one under load."]],
  [
    'short_circuit',
    [
      'major',
      'Bypass diodes and junction boxes, with a thermal camera, then cables for damage. If it has been so from the start, "series" in the site file.',
    ],
  ],
  [
    'degradation',
    ['major', 'Connectors and terminals, for heat and corrosion. An I-V curve tells resistance from a small short.'],
  ],
  ['shading', ['minor', 'The modules at that time of day, for a shadow, leaves or droppings.']],
  [
    'soiling',
    [
      'minor',
      'The glass, for dirt. If it is clean, compare the irradiance sensor with another, and check the fuses of parallel strings.',
    ],
  ],
  ['snow', ['minor', 'Nothing, unless it lasts after the thaw.']],
  [
    'sensor_fault',
    [
      'minor',
      'The sensors: dirt or shade on the irradiance sensor, and a probe that has come off its module. Then run "stringwatch check".',
    ],
  ],
  ['device_offline', ['major', "The device's power and its cable or network. Its strings are not watched meanwhile."]],
  ['device_alarm', ['major', "The device's own display and log."]],
]);
const OTHER_ADVICE: [Severity, string] = ['major', 'The site file and the sensors, then trace an I-V curve.'];
const DANGER = /\b(arc|ground fault)\b/;

function extentOf({ verdict, subject, figures, source }: Episode, { strings }: Plant): string | null {
  const design = strings.get(subject)?.twin.design;
  if (!figures || !design) return null;
  const { voltageLoss, currentLoss, resistance } = figures;
  const powerLost = `about ${percent(Math.max(0, 1 - (1 - voltageLoss) * (1 - currentLoss)))} of the power`;
  switch (verdict) {
    case 'open_circuit':
      return currentLoss > 0.9
        ? 'the whole string'
        : `about ${Math.max(1, Math.round(currentLoss * design.parallel))} of ${design.parallel} parallel strings`;
    case 'short_circuit':
      return source === 'curve' && design.parallel > 1 ? powerLost : extent(voltageLoss, design);
    case 'degradation':
      return resistance > 0 ? `about ${ohms(resistance, 1)} added` : powerLost;
    case 'sensor_fault':
      return null;
    default:
      return powerLost;
  }
}

export function describeIncident({ id, opened, closed }: IncidentRecord, episodes: Episode[], site: Plant): Incident {
  const lead = episodes.reduce((best, next) => (next.samples > best.samples ? next : best));
  const { verdict, subject, reason } = lead;
  const device = lead.source === 'device' ? subject : null;
  const subjects = new Set(episodes.map((episode) => episode.subject));
  const strings = [...site.strings.values()]
    .filter((string) => (device ? [...devicesOf(string), string.tracer].includes(device) : subjects.has(string.id)))
    .map((string) => string.id);
  const meanOf = (key: keyof Figures): number | null => {
    const values = episodes.flatMap(({ figures }) => figures?.[key] ?? []);
    return values.length > 0 ? Number(mean(values).toFixed(3)) : null;
  };
  const energies = episodes.flatMap(({ energyLost }) => energyLost ?? []);
  const energyLost = energies.length > 0 ? significant(Math.max(0, sum(energies)), 3) : null;
  const [severity, check] = ADVICE.get(verdict) ?? OTHER_ADVICE;
  const isCritical =
    verdict === 'device_alarm' ? DANGER.test(reason) : severity === 'major' && (meanOf('voltageLoss') ?? 0) >= 0.5;
  const iso = (time: number): string => new Date(time).toISOString();
  return {
    id,
    string: device || verdict === 'sensor_fault' || subjects.size > 1 ? null : subject,
    strings,
    device,
    verdict,
    started: iso(Math.min(...episodes.map(({ started }) => started))),
    opened: iso(opened),
    closed: closed === null ? null : iso(closed),
    severity: isCritical ? 'critical' : severity,
    reason,
    extent: extentOf(lead, site),
    check:
      verdict === 'open_circuit' && subjects.size > 1
        ? 'The main DC isolator, the combiner and the inverter, which these strings share.'
        : check,
    evidence: {
      samples: sum(episodes.map(({ samples }) => samples)),
      lastSeen: iso(Math.max(...episodes.map(({ lastSeen }) => lastSeen))),
      voltageLoss: meanOf('voltageLoss'),
      currentLoss: meanOf('currentLoss'),
      confidence: meanOf('confidence'),
    },
    energyLost,
    moneyLost:
      energyLost === null || site.energyPrice === null ? null : Number((energyLost * site.energyPrice).toFixed(2)),
    currency: site.currency,
  };
}
