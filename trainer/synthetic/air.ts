import type { Air } from '../../models/inputs/sdgm-inputs.ts';
import type { Conditions } from '../../models/plant.ts';
import type { Random } from '../random.ts';

/** In m/s: a Rayleigh distribution with a mean of about 3. */
export function randomWind(random: Random): number {
  return 3.4 * Math.sqrt(random.exponential(1));
}

/** How far an open-rack module stands above the air, in K (Faiman, Progress in Photovoltaics 16, 2008). */
export function warmingOf(irradiance: number, windSpeed: number): number {
  return irradiance / (25 + 6.84 * windSpeed);
}

/** What a site's own sensors, if it has them, say of the air around modules on any kind of mount. */
export function randomAir({ irradiance, moduleTemp }: Conditions, random: Random): Air {
  const windSpeed = randomWind(random) * random.logUniform(0.3, 2.5);
  const ambientTemp = moduleTemp - warmingOf(irradiance, windSpeed) * random.uniform(0.5, 1.6) + random.normal(1, 3);
  return { ambientTemp: random.chance(0.6) ? ambientTemp : null, windSpeed: random.chance(0.5) ? windSpeed : null };
}
