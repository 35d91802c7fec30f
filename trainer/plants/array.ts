import { MINUTE } from '../../models/time.ts';
import type { Random } from '../random.ts';
import type { Plane } from './design.ts';
import { lightOn, MODULE_ANGULAR_LOSS, normalOf } from './light.ts';
import { Wander } from './noise.ts';
import type { Direction, Weather } from './weather.ts';

const THERMAL_LAG = 7 * MINUTE;
/** What modules radiate to a clear and to a cloudy sky, in W/m². */
const SKY_COOLING = { clear: 70, cloudy: 15 };

/** The modules of one plane, which share their wind and their warmth. */
export class PlaneArray {
  readonly plane: Plane;
  /** In K above the air, at the maximum-power point. */
  heating = 0;
  private readonly normalAt: (sun: Direction) => Direction;
  private readonly draught: Wander;
  private readonly stillAir: number;
  private readonly exposure: number;

  constructor(plane: Plane, random: Random) {
    [this.plane, this.normalAt] = [plane, normalOf(plane)];
    this.draught = new Wander(random, 180 * MINUTE);
    [this.stillAir, this.exposure] = [random.uniform(19, 27), random.uniform(0.5, 1.2)];
  }

  /** Faiman's model with a lag, and cooling towards the sky. */
  advance(weather: Weather, elapsed: number): void {
    const { beam, diffuse } = lightOn(this.normalAt(weather.sun), weather, 0, MODULE_ANGULAR_LOSS);
    const wind = weather.windSpeed * this.exposure * Math.exp(0.2 * this.draught.advance(elapsed));
    const cooling = weather.cloud < 0 ? SKY_COOLING.clear : SKY_COOLING.cloudy;
    const followed = -Math.expm1(-elapsed / THERMAL_LAG);
    this.heating += ((beam + diffuse - cooling) / (this.stillAir + 5 * wind) - this.heating) * followed;
  }
}
