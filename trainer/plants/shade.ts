import { clamp } from '../../models/numeric.ts';
import type { Obstacle, RowPlace } from './design.ts';
import type { Light } from './light.ts';
import type { Shadow } from './string-curve.ts';
import type { Weather } from './weather.ts';

/** A module's cells along its long and its short side, and its substrings, which run the long way. */
const MODULE = { cellsHigh: 10, cellsWide: 6, substrings: 3 };
/** The share of the diffuse light that reaches a shadow. The rest is from near the sun, or from behind the obstacle. */
const SKY_LEFT = { row: 0.3, obstacle: 0.7 };
/** The sun climbs by so many degrees while the shadow of an obstacle's top crosses a string. */
const CROSSING_DEGREES = 4;
/** The share of a substring's cells under a narrow shadow. */
const FEWEST_CELLS = 0.3;

/** `depth` is the share of a cell's beam that is stopped. */
function lightLeft({ beam, diffuse }: Light, depth: number, skyLeft: number): number {
  // The shadow fades with the beam: under an even sky, all cells are taken to see the same.
  return 1 - (depth * (beam + (1 - skyLeft) * Math.min(beam, diffuse))) / (beam + diffuse);
}

/** From the row in front, for long rows on level ground. */
export function rowShadow(
  { groundCover, tiers, tier, isPortrait }: RowPlace,
  light: Light,
  { sun }: Weather,
): Shadow | null {
  if (light.beam <= 0) return null;
  const ofTable = 1 - sun.up / (groundCover * light.incidence);
  const ofModule = Math.min(1, ofTable * tiers - tier);
  if (ofModule <= 0) return null;
  const cellRows = isPortrait ? MODULE.cellsHigh : MODULE.cellsWide;
  const share = isPortrait ? 1 : Math.ceil(ofModule * MODULE.substrings) / MODULE.substrings;
  return {
    share,
    cells: Math.min(1, Math.ceil(ofModule * cellRows) / cellRows / share),
    light: lightLeft(light, Math.min(1, ofModule * cellRows), SKY_LEFT.row),
  };
}

export function obstacleShadow(obstacle: Obstacle, light: Light, { azimuth, altitude }: Weather): Shadow | null {
  const aside = Math.abs(((azimuth - obstacle.azimuth + 540) % 360) - 180) / (obstacle.width / 2);
  const reach = clamp(2 * (1 - aside), 0, 1) * clamp((obstacle.height - altitude) / CROSSING_DEGREES, 0, 1);
  if (reach === 0 || light.beam <= 0) return null;
  const share = obstacle.share * reach;
  return { share, cells: Math.max(FEWEST_CELLS, share), light: lightLeft(light, obstacle.opacity, SKY_LEFT.obstacle) };
}

/** Two shadows as one, which is at least as bad as either. */
export function overlay(one: Shadow | null, other: Shadow | null): Shadow | null {
  if (!one || !other) return one ?? other;
  return {
    share: 1 - (1 - one.share) * (1 - other.share),
    cells: Math.max(one.cells, other.cells),
    light: Math.min(one.light, other.light),
  };
}
