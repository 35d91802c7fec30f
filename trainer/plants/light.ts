import { clamp } from '../../models/numeric.ts';
import { isTracking, type Plane, type TrackingPlane } from './design.ts';
import { type Direction, directionOf, RADIANS, type Weather } from './weather.ts';

const ALBEDO = 0.2;
/** Martin and Ruiz's coefficient for a module's glass. A domed sensor's is less. */
export const MODULE_ANGULAR_LOSS = 0.17;

/** Behind the glass, in W/m². */
export interface Light {
  beam: number;
  diffuse: number;
  /** The cosine of the beam's angle to the normal. */
  incidence: number;
}

/** In degrees, positive to the west. Backtracking is that of Lorenzo, Narvarte and Muñoz (2011). */
function rotationOf({ maxRotation, backtracks, groundCover }: TrackingPlane, sun: Direction): number {
  if (sun.up <= 0) return 0;
  const ideal = Math.atan2(-sun.east, sun.up);
  const retreat = backtracks ? Math.acos(Math.min(1, Math.cos(ideal) / groundCover)) : 0;
  return clamp((ideal - Math.sign(ideal) * retreat) / RADIANS, -maxRotation, maxRotation);
}

export function rotatedNormal(rotation: number): Direction {
  return directionOf(270, rotation);
}

/** Where a plane faces, given the sun. It was built `error` degrees off its tilt or rotation. */
export function normalOf(plane: Plane, error = 0): (sun: Direction) => Direction {
  if (isTracking(plane)) return (sun) => rotatedNormal(rotationOf(plane, sun) + error);
  const normal = directionOf(plane.azimuth, plane.tilt + error);
  return () => normal;
}

/** Under an even sky. `localCloud` is what the place adds to the weather's `cloud`. */
export function lightOn(normal: Direction, weather: Weather, localCloud: number, angularLoss: number): Light {
  const { sun, direct, diffuse, global, cloud } = weather;
  const incidence = Math.max(0, normal.east * sun.east + normal.north * sun.north + normal.up * sun.up);
  const headOn = Math.expm1(-1 / angularLoss);
  const sunshine = 1 / (1 + Math.exp(4 * (cloud + localCloud)));
  const scattered = (diffuse * (1 + normal.up) + ALBEDO * global * (1 - normal.up)) / 2;
  return {
    beam: (direct * incidence * sunshine * Math.expm1(-incidence / angularLoss)) / headOn,
    // Diffuse light acts as a beam from about 60°.
    diffuse: (scattered * Math.expm1(-0.5 / angularLoss)) / headOn,
    incidence,
  };
}
