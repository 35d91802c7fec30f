import { existsSync } from 'node:fs';
import { z } from 'zod';
import { deviceSchema, type FoundDevice, outcomeSchema, setupRequest } from '../../../api/schemas/setup.ts';
import { HttpError } from '../../../api/server/guards.ts';
import { type Route, route } from '../../../api/server/route.ts';
import { writeAtomically } from '../../../api/service/atomic-file.ts';
import { DeviceError } from '../../../firmware-bridge/device-error.ts';
import { scanPort } from '../../../firmware-bridge/scan/scan.ts';
import { addressesOf } from '../../../firmware-bridge/scan/scan-plan.ts';
import { listSerialPorts } from '../../../firmware-bridge/scan/serial-ports.ts';
import { withUniqueIds } from '../../commissioning/device-lines.ts';
import { scannedDevices } from '../../commissioning/scanned-devices.ts';
import { draftMistakes, draftSite } from '../../commissioning/site-draft.ts';
import { siteText } from '../../commissioning/site-text.ts';

async function scan(address: string, unit: number | undefined): Promise<FoundDevice[]> {
  let failure: DeviceError | undefined;
  try {
    for (const port of address.startsWith('/') ? [{ serial: address }] : addressesOf(address).map((tcp) => ({ tcp }))) {
      const result = await scanPort(port, { units: unit === undefined ? undefined : [unit], onProgress() {} }).catch(
        (error: unknown) => {
          if (!(error instanceof DeviceError && error.code === 'unreachable')) throw error;
          failure ??= error;
        },
      );
      const found = result ? scannedDevices(port, result).filter(({ settings }) => settings.profile) : [];
      if (found.length > 0)
        return found.map(({ id, settings, inputs, remarks }) => ({ id, settings, inputs, remarks }));
    }
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    failure = error;
  }
  const message =
    failure?.message ??
    'No known device answers. It may be asleep; if not, check its wiring and that Modbus is enabled.';
  throw new HttpError(400, failure?.code ?? 'nothing_found', message, 'address');
}

/** The routes of an agent that has no site file yet. */
export function setupRoutes(config: string, onWritten: () => void): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/site',
      summary: 'Says that the site is not set up',
      answer: z.never(),
      handle() {
        throw new HttpError(409, 'not_set_up', 'There is no site file yet. Open the page to write one.');
      },
    }),
    route({
      method: 'GET',
      path: '/api/setup/ports',
      summary: 'The serial ports',
      answer: z.array(z.string()),
      handle: () => listSerialPorts().map(({ stablePath }) => stablePath),
    }),
    route({
      method: 'POST',
      path: '/api/setup/scan',
      summary: 'Finds the devices on one serial port or host',
      body: z.object({
        address: z.string().trim().min(1, 'Give an address or a serial port.').max(300),
        unit: z.int('Give a whole number.').min(0).max(255).optional(),
      }),
      answer: z.array(deviceSchema),
      handle: ({ body }) => scan(body.address, body.unit),
    }),
    route({
      method: 'POST',
      path: '/api/setup/site',
      summary: 'Writes the site file and starts the agent, or lists every mistake',
      body: setupRequest,
      answer: outcomeSchema,
      handle({ body: { answers, module, devices }, reply }) {
        const draft = draftSite(answers, module, withUniqueIds(devices));
        const mistakes = draftMistakes(draft, answers);
        if (mistakes.length > 0) return { mistakes };
        if (existsSync(config))
          throw new HttpError(
            409,
            'site_exists',
            `${config} has appeared meanwhile, and is left as it is. Restart the agent.`,
          );
        writeAtomically(config, siteText(draft, []), 0o640);
        reply.raw.once('close', onWritten);
        return { mistakes };
      },
    }),
  ];
}
