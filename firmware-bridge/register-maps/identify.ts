import type { Meter } from '../device.ts';
import { hasCode } from '../device-error.ts';
import { keepPlausible } from '../plausible.ts';
import type { Identification } from '../profile.ts';

export async function identifyByValues(meter: Meter): Promise<Identification> {
  try {
    const report = await meter.poll();
    if (JSON.stringify(report) !== JSON.stringify(keepPlausible(report))) {
      return { match: 'no', reason: 'it gives impossible values' };
    }
    return { match: 'plausible', reason: 'its values are possible' };
  } catch (error) {
    if (!hasCode(error, 'refused')) throw error;
    return { match: 'no', reason: "it refuses the profile's registers" };
  }
}
