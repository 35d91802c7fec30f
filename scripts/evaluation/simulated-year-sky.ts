import { clamp } from '../../models/numeric.ts';
import type { Random } from '../../trainer/random.ts';

export const MINUTE = 60_000;
export const DAY = 1440 * MINUTE;
export const YEAR = 365 * DAY;
export const START = Date.UTC(2025, 0, 1);
export const LOCATION = { latitude: 45, longitude: 0 };

const RADIANS = Math.PI / 180;
/** The modules face south. */
const TILT = 30 * RADIANS;
const ALBEDO = 0.2;

/** Noise of unit variance that forgets its past over `memory` ms. */
export class Wander {
  value: number;
  private readonly random: Random;
  private readonly memory: number;

  constructor(random: Random, memory: number) {
    [this.random, this.memory, this.value] = [random, memory, random.normal()];
  }

  advance(elapsed: number): number {
    const kept = Math.exp(-elapsed / this.memory);
    this.value = kept * this.value + this.random.normal(0, Math.sqrt(1 - kept ** 2));
    return this.value;
  }
}

/** The sky over the whole plant. Light is in the plane of the modules, in W/m². */
export interface Weather {
  /** Where no cloud hides the sun. */
  beam: number;
  diffuse: number;
  /** The cosine of the beam's angle to the modules' normal. */
  incidence: number;
  /** Above zero, a cloud hides the sun. Places add noise of their own to it. */
  cloud: number;
  /** What the cells make of a watt of today's spectrum. */
  spectrum: number;
  ambientTemp: number;
  windSpeed: number;
}

/** Cosines of the sun's angle to the zenith and to the modules' normal, with Cooper's declination. */
function sunAt(time: number): { height: number; incidence: number } {
  const season = (2 * Math.PI * (time - START)) / YEAR;
  const declination = 23.45 * RADIANS * Math.sin(season - 1.377);
  const minutesAhead = 9.87 * Math.sin(2 * (season - 1.377)) - 7.67 * Math.sin(season - 0.035);
  const hourAngle = 2 * Math.PI * (((time + minutesAhead * MINUTE) % DAY) / DAY - 0.5) + LOCATION.longitude * RADIANS;
  const facing = (latitude: number): number =>
    Math.sin(latitude) * Math.sin(declination) + Math.cos(latitude) * Math.cos(declination) * Math.cos(hourAngle);
  const latitude = LOCATION.latitude * RADIANS;
  return { height: facing(latitude), incidence: Math.max(0, facing(latitude - TILT)) };
}

/** Fronts bring clear, broken and overcast spells of hours to days; single clouds pass in minutes. */
export function weatherOf(random: Random): (time: number, elapsed: number) => Weather {
  const wander = (memory: number): Wander => new Wander(random, memory);
  const [front, puffs, thickness] = [wander(1.5 * DAY), wander(6 * MINUTE), wander(50 * MINUTE)];
  const [haze, airMass, breeze, gusts] = [wander(2 * DAY), wander(4 * DAY), wander(DAY / 2), wander(3 * MINUTE)];
  return (time, elapsed) => {
    for (const noise of [front, puffs, thickness, haze, airMass, breeze, gusts]) noise.advance(elapsed);
    const winter = Math.cos((2 * Math.PI * (time - START - 15 * DAY)) / YEAR);
    const cloudiness = 3.5 * (front.value + 0.35 * winter - 0.1);
    const cover = 1 / (1 + Math.exp(-1.7 * cloudiness));
    const overcast = clamp((cloudiness - 1) / 3, 0, 1);

    const { height, incidence } = sunAt(time);
    // Meinel's clear-sky beam.
    const direct = height > 0 ? 1353 * (0.69 - 0.025 * haze.value) ** ((1 / height) ** 0.678) : 0;
    const clearDiffuse = (105 + 18 * haze.value) * Math.max(0, height + 0.03) ** 0.6;
    // Sunlit clouds add light, so that a gap between them is brighter than a clear sky.
    const cloudGlow = 0.3 * cover * direct * height;
    const skyLight = (clearDiffuse + cloudGlow) * Math.exp(overcast * Math.min(0.4, 0.5 * thickness.value - 0.55));
    const groundLight = ALBEDO * (skyLight + (1 - cover) * direct * height);
    const afternoon = Math.cos(2 * Math.PI * ((time % DAY) / DAY - 15 / 24));
    return {
      beam: direct * incidence * (1 - overcast),
      diffuse: (skyLight * (1 + Math.cos(TILT)) + groundLight * (1 - Math.cos(TILT))) / 2,
      incidence,
      cloud: cloudiness + puffs.value,
      spectrum: 1 + 0.008 * haze.value + 0.025 * cover - 0.04 * (1 - cover) * Math.exp(-6 * Math.max(0, height)),
      ambientTemp: 11 - 12 * winter + 3.5 * airMass.value + (6.5 - 4 * cover) * afternoon,
      windSpeed: 2.2 * Math.exp(0.55 * breeze.value + 0.25 * gusts.value),
    };
  };
}

/** The light behind glass, with Martin and Ruiz's angular loss: about 0.16 for a module, less for a domed sensor. */
export function lightAt({ beam, diffuse, incidence, cloud }: Weather, localCloud: number, angularLoss: number): number {
  const transmitted = (cosine: number): number => Math.expm1(-cosine / angularLoss) / Math.expm1(-1 / angularLoss);
  const sunshine = 1 / (1 + Math.exp(4 * (cloud + localCloud)));
  // Diffuse light acts as a beam from about 60°.
  return beam * sunshine * transmitted(incidence) + diffuse * transmitted(0.5);
}
