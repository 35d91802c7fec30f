import { batchesOf } from '../../agent/batches.ts';
import { Intake } from '../../agent/judging/intake.ts';
import { judgeStore } from '../../agent/judging/judge-store.ts';
import { StoredDays } from '../../agent/judging/stored-days.ts';
import type { Site } from '../../agent/site/site.ts';
import { Store } from '../../agent/store/store.ts';
import type { Reading } from '../../firmware-bridge/samples.ts';
import { readBundle, releaseBundle } from '../../models/bundle/read-bundle.ts';
import { maximumPowerPoint } from '../../models/physics/circuit.ts';
import type { Fault } from '../../models/physics/faults.ts';
import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import { INPUT_FAULTS, stringCurve } from './virtual-plant.ts';

const DAYS = 10;
const STEP = 15 * MINUTE;
const SHORTED_FOR = 27 * HOUR;
const CHIMNEY: Fault = { kind: 'shade', modules: 5, light: 0.45 };

/** Days whose noon falls at the present hour, since the demo's sun stands still. A chimney shades s3 each morning. */
function* pastReadings(now: number): Generator<Reading> {
  for (let time = now - DAYS * DAY - 6 * HOUR; time < now; time += STEP) {
    const [hour, day] = [(((((time - now) / HOUR) % 24) + 36) % 24) - 12, Math.round((time - now) / DAY)];
    const height = Math.cos((Math.PI * hour) / 13);
    if (Math.abs(hour) > 6) continue;
    const irradiance = Math.round(
      880 * height * (day === -6 ? 0.45 + 0.05 * Math.sin(hour) : 1 + 0.03 * Math.sin(2 * day)),
    );
    const conditions = { irradiance, moduleTemp: Math.round(210 + 0.3 * irradiance) / 10 };
    for (const [index, present] of INPUT_FAULTS.entries()) {
      const faults = [
        ...(now - time < SHORTED_FOR ? present : []),
        ...(index === 2 && hour > -4 && hour < -2.5 ? [CHIMNEY] : []),
      ];
      const { voltage, current } = maximumPowerPoint(stringCurve(faults, conditions));
      const values = { voltage: Number(voltage.toFixed(1)), current: Number(current.toFixed(2)), ...conditions };
      yield {
        kind: 'reading',
        time,
        string: `s${index + 1}`,
        ...values,
        ambientTemp: null,
        windSpeed: null,
        label: null,
      };
    }
  }
}

/** Runs the plant's last days through the real pipeline, so that the demo has a history and incidents to show. */
export async function storePast(dataFolder: string, site: Site): Promise<void> {
  const [store, bundle] = [new Store(dataFolder, { create: true }), await readBundle()];
  const days = new StoredDays(store, site);
  const intake = new Intake(days, bundle);
  for (const { distinct } of batchesOf([...pastReadings(Date.now())].map((sample) => ({ sample }))))
    await intake.observe(distinct);
  intake.finish();
  await judgeStore(days, { bundle: () => bundle, pause: async () => {} }, false);
  store.close();
  await releaseBundle(bundle);
}
