// The JSON that the routes give. The page imports these types.
import type { IvPoint } from '../../models/plant.ts';
import type { Verdict } from '../diagnosis/verdict.ts';
import type { Status } from '../polling/health.ts';

export interface StringState {
  id: string;
  reading: Verdict | null;
  curve: Verdict | null;
}

export interface DeviceState extends Status {
  id: string;
  profile: string;
}

export interface SiteState {
  name: string;
  timezone: string;
  /** True in the demo. */
  simulated: boolean;
  pollSeconds: number;
  /** The agent's clock, against which the page measures a verdict's age. */
  time: string;
  devices: DeviceState[];
  /** Diagnosing and storing. */
  store: Status;
}

export interface CurvePlot {
  time: string;
  /** Cleaned where the points make a curve, else as they came. */
  measured: IvPoint[];
  /** Null where the conditions are not known. */
  expected: IvPoint[] | null;
}
