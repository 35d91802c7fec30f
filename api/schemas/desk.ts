// The JSON of the fleet page.
import { z } from 'zod';
import { incidentSchema } from './incident.ts';
import { labelSchema } from './label.ts';

const text = z.string().nullable();

export const fleetSchema = z.object({
  time: z.string(),
  agents: z
    .array(
      z.object({
        name: z.string(),
        site: z.string(),
        status: z.enum(['calling', 'silent', 'invited', 'revoked']),
        lastSeen: text,
        release: text,
        bundle: text,
        openIncidents: z.number(),
        energyLost: z.number().nullable().describe('In kWh, by the open incidents.'),
      }),
    )
    .describe('By lost energy, most first.'),
});
export type Fleet = z.infer<typeof fleetSchema>;

export const agentDetailSchema = z.object({
  site: z.string(),
  timezone: z.string(),
  incidents: z.array(incidentSchema),
  labels: z.array(labelSchema),
  classes: z.array(z.string()),
  bundles: z.array(z.object({ id: z.string(), serial: z.number(), stage: z.enum(['trial', 'released', 'halted']) })),
  isRetraining: z.boolean(),
  lastRetraining: z
    .object({ time: z.string(), promoted: z.boolean(), summary: z.string(), report: z.string() })
    .nullable(),
});
export type AgentDetail = z.infer<typeof agentDetailSchema>;
