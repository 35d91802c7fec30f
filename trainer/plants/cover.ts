import { DAY, HOUR } from '../../models/time.ts';
import type { Random } from '../random.ts';
import type { PlantDesign } from './design.ts';
import type { Shadow } from './string-curve.ts';
import type { Weather } from './weather.ts';

/** The share of the light at which wind takes dirt away as fast as it comes. */
const MOST_DIRT = 0.35;
/** In mm of water: the rain that leaves 1/e of the dirt, the snow that leaves 1/e of the light, and a mere trace. */
const MILLIMETRES = { washing: 2, dimming: 1.2, trace: 0.05 };
/** In °C. Below it, what falls is snow. */
const SNOW_AIR = 1;
/** In mm of water for each hour and kelvin of thaw. */
const MELT = 0.15;
/** Snow slides where the air's °C and the light's W/m² over this add up to more than 0 (Marion and others, 2013). */
const LIGHT_PER_KELVIN = 80;
/** Some light comes through the thickest snow, and from behind. */
const LEAST_LIGHT = 0.004;

/** The dirt and snow on one string. */
export class Cover {
  /** The share of the light that it takes. */
  dirt = 0;
  /** The share of the string under snow. */
  snowShare = 0;
  /** In mm of water. */
  private depth = 0;
  private readonly dirtPerDay: number;
  private readonly holdsSnow: boolean;
  private readonly washing: number;
  /** The share of the string that clears in an hour of thaw. */
  private readonly sliding: number;

  constructor({ dirtPerDay, holdsSnow }: PlantDesign, tilt: number, random: Random) {
    this.holdsSnow = holdsSnow;
    this.dirtPerDay = dirtPerDay * Math.exp(random.normal(0, 0.1));
    this.washing = MILLIMETRES.washing * Math.exp(random.normal(0, 0.2));
    this.sliding = (tilt / 90) * random.logUniform(0.15, 1.5);
  }

  advance({ precipitation, ambientTemp, global }: Weather, elapsed: number): void {
    const [hours, isSnowing] = [elapsed / HOUR, ambientTemp < SNOW_AIR];
    this.dirt += (this.dirtPerDay * (1 - this.dirt / MOST_DIRT) * elapsed) / DAY;
    if (precipitation > 0) this.dirt *= Math.exp((-precipitation * hours) / this.washing);
    if (precipitation > 0 && isSnowing && this.holdsSnow) {
      this.depth += precipitation * hours;
      this.snowShare = 1;
      return;
    }
    const thaw = ambientTemp + global / LIGHT_PER_KELVIN;
    if (this.snowShare === 0 || thaw <= 0) return;
    this.depth -= MELT * thaw * hours;
    this.snowShare -= this.sliding * hours;
    if (this.depth < MILLIMETRES.trace || this.snowShare <= 0) [this.depth, this.snowShare] = [0, 0];
  }

  /** Snow slides down, so the last of it still lies across many substrings. */
  snowShadow(): Shadow | null {
    if (this.snowShare === 0) return null;
    const share = Math.sqrt(this.snowShare);
    return { share, cells: share, light: Math.max(LEAST_LIGHT, Math.exp(-this.depth / MILLIMETRES.dimming)) };
  }
}
