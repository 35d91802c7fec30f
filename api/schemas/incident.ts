import { z } from 'zod';
import type { Incident } from '../../diagnosis/incidents/incident.ts';
import type { Severity } from '../../diagnosis/severity.ts';
import type { Names } from './names.ts';

export type { Incident, Severity };

const SEVERITIES: Names<Severity> = {
  critical: 'critical',
  major: 'major',
  minor: 'minor',
};

const figure = z.number().nullable();

/** A fault that has lasted. */
export const incidentSchema = z.object({
  id: z.string().min(1).max(100),
  string: z.string().nullable().describe('Null where it concerns a device, a sensor or several strings.'),
  strings: z.array(z.string()),
  device: z.string().nullable(),
  verdict: z.string().min(1),
  started: z.iso.datetime().describe('When the first evidence came.'),
  opened: z.iso.datetime().describe('When it was raised.'),
  closed: z.iso.datetime().nullable(),
  severity: z.enum(SEVERITIES),
  reason: z.string(),
  extent: z.string().nullable(),
  check: z.string().describe('What to check first.'),
  hours: z
    .object({ from: z.string(), to: z.string() })
    .nullish()
    .describe('The local times between which it shows each day, as HH:mm.'),
  occurrences: z.number().optional().describe('How often it has come.'),
  withdrawn: z.boolean().optional().describe('Judging the stored days again no longer found it.'),
  evidence: z
    .object({
      samples: z.number(),
      lastSeen: z.iso.datetime(),
      voltageLoss: figure,
      currentLoss: figure,
      confidence: figure,
    })
    .describe('The losses are means, as shares of what the calibrated twin expects.'),
  energyLost: figure.describe('In kWh, while the string was judged. Null where no reading measured it.'),
  moneyLost: figure.describe('Null too without energyPrice in the site file.'),
  currency: z.string().nullable(),
}) satisfies z.ZodType<Incident>;
