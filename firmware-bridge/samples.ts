/** What was measured, from a device or a file. Units: V, A, W/m², °C, m/s. A missing value is null. */

export interface IvPoint {
  voltage: number;
  current: number;
}

interface SampleBase {
  /** Milliseconds since 1970, UTC. */
  time: number;
  /** The string's id in the site file. */
  string: string;
  irradiance: number | null;
  moduleTemp: number | null;
  label: string | null;
}

/** One operating point of a string. */
export interface Reading extends SampleBase {
  kind: 'reading';
  voltage: number | null;
  current: number | null;
  ambientTemp: number | null;
  windSpeed: number | null;
}

/** One I-V sweep, with its points as they came: unsorted and uncleaned. */
export interface Curve extends SampleBase {
  kind: 'curve';
  /** The curve's name in its file. */
  id: string;
  points: IvPoint[];
}

export type Sample = Reading | Curve;
