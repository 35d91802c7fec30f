import { getPosition } from 'suncalc';
import { clamp } from '../../models/numeric.ts';
import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import { isDuring, type PlantDesign } from './design.ts';
import { streamOf, Wander } from './noise.ts';

export const YEAR = 365.25 * DAY;
export const RADIANS = Math.PI / 180;

/** A unit vector. */
export interface Direction {
  east: number;
  north: number;
  up: number;
}

/** The sky over the whole plant. Light is in W/m². */
export interface Weather {
  time: number;
  sun: Direction;
  /** The sun's, in degrees. */
  altitude: number;
  azimuth: number;
  /** Facing the sun, where no cloud hides it. */
  direct: number;
  /** On level ground: from the sky, and in all. */
  diffuse: number;
  global: number;
  /** Above zero, a cloud hides the sun. Places add noise of their own to it. */
  cloud: number;
  /** What the cells make of a watt of today's spectrum. */
  spectrum: number;
  ambientTemp: number;
  windSpeed: number;
  /** In mm of water an hour. */
  precipitation: number;
}

/** On the scale of `cloud`: where the sky closes, where it starts to rain, and a storm. */
const CLOUD = { closed: 1, raining: 4.5, storm: 7 };
/** Northern air is coldest this long after New Year. */
const COLDEST = 18 * DAY;

export function directionOf(azimuth: number, zenith: number): Direction {
  const level = Math.sin(zenith * RADIANS);
  const up = Math.cos(zenith * RADIANS);
  return { east: level * Math.sin(azimuth * RADIANS), north: level * Math.cos(azimuth * RADIANS), up };
}

/** The hour of mean solar time. */
export function solarHour(time: number, longitude: number): number {
  return ((time % DAY) / HOUR + longitude / 15 + 24) % 24;
}

/** Fronts bring clear, broken and overcast spells of hours to days; single clouds pass in minutes. */
export function weatherOf({ seed, place, climate }: PlantDesign): (time: number, elapsed: number) => Weather {
  const random = streamOf(seed, 'weather');
  const wander = (memory: number): Wander => new Wander(random, memory);
  const [front, puffs, thickness] = [wander(1.5 * DAY), wander(6 * MINUTE), wander(50 * MINUTE)];
  const [haze, airMass, breeze, gusts] = [wander(2 * DAY), wander(4 * DAY), wander(DAY / 2), wander(3 * MINUTE)];
  const noises = [front, puffs, thickness, haze, airMass, breeze, gusts];
  const { latitude, longitude } = place;
  const meanTemp = 27 - 0.0068 * latitude ** 2 + climate.warmth;
  /** 1 at 45° N, and negative in the south. */
  const seasons = clamp(latitude / 45, -0.8, 1.1);
  return (time, elapsed) => {
    for (const noise of noises) noise.advance(elapsed);
    const winter = seasons * Math.cos((2 * Math.PI * (time - COLDEST)) / YEAR);
    const afternoon = Math.cos((2 * Math.PI * (solarHour(time, longitude) - 15)) / 24);
    const isStormy = climate.storms?.some((storm) => isDuring(storm, time));
    const cloudiness = isStormy ? CLOUD.storm : 3.5 * (front.value + 0.35 * winter + climate.cloudiness);
    const cover = 1 / (1 + Math.exp(-1.7 * cloudiness));
    const overcast = clamp((cloudiness - CLOUD.closed) / 3, 0, 1);

    const { altitude, azimuth } = getPosition(new Date(time), latitude, longitude);
    const sun = directionOf(azimuth, 90 - altitude);
    const height = Math.max(0, sun.up);
    // Meinel's clear-sky beam, through the air mass of Kasten and Young (1989).
    const path = 1 / (height + 0.50572 * (Math.max(0, altitude) + 6.07995) ** -1.6364);
    const direct = height > 0 ? 1353 * (0.71 - 0.025 * haze.value) ** (path ** 0.678) : 0;
    const clearDiffuse = (105 + 18 * haze.value) * Math.max(0, sun.up + 0.03) ** 0.7;
    // Sunlit clouds add light, so that a gap between them is brighter than a clear sky.
    const cloudGlow = 0.3 * cover * direct * height;
    const diffuse = (clearDiffuse + cloudGlow) * Math.exp(overcast * Math.min(0.4, 0.5 * thickness.value - 0.55));
    return {
      time,
      sun,
      altitude,
      azimuth,
      direct: direct * (1 - overcast),
      diffuse,
      global: diffuse + (1 - cover) * direct * height,
      cloud: cloudiness + puffs.value,
      spectrum: 1 + 0.008 * haze.value + 0.025 * cover - 0.04 * (1 - cover) * Math.exp(-6 * height),
      ambientTemp:
        meanTemp - 11 * winter + (1.5 + 2 * Math.abs(seasons)) * airMass.value + (6.5 - 4 * cover) * afternoon,
      windSpeed: 2.2 * Math.exp(0.55 * breeze.value + 0.25 * gusts.value),
      precipitation: Math.max(0, cloudiness - CLOUD.raining) * 0.6 * Math.exp(-0.5 * thickness.value),
    };
  };
}
