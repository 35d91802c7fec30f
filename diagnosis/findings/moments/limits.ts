// Every threshold for findings from spells. A loss is a share of what a healthy string would give.
import { MINUTE } from '../../../models/time.ts';

export const MOMENT = {
  /** The least loss of voltage that earns a call-out from minutes of readings, beyond the string's healthy level. */
  leastLoss: 0.04,
  /** Where no neighbour is sound. A probe that reads the air is up to 40 K too cool, which explains no more than this. */
  beyondProbe: 0.17,
  /** The least loss of power that is worth reporting as `unknown`. */
  leastUnknown: 0.15,
  /** From this loss of voltage on, a major fault is critical. */
  criticalLoss: 0.5,
  /** From this loss of current or voltage on, there is none. */
  whole: 0.9,
  /** Losses of voltage this near are one fault, whichever name each spell has. */
  sameLoss: 0.08,
  /** With no name from the models, they must be this near, and the current within this share of its due. */
  sameUnnamed: { voltage: 0.04, current: 0.15 },
  mended: {
    /** A string is mended once it shows under this share of the loss that it would have in that light. */
    share: 0.5,
    /** A loss smaller than this cannot be seen to be gone, unless the light is this share of that in which it was found. */
    visible: 0.025,
    light: 0.7,
    /** A fault this small is found by many sweeps together, and one sweep's figure says nothing of it. */
    small: 0.04,
  },
  /** In W/m²: healthy readings in this light set the string's healthy level. */
  baselineLight: 500,
  /** A technician's sweeps may be days apart, so they count by number alone. */
  sweeps: { plain: 2, accumulated: 12, shading: 4, mended: 2, unshaded: 3 },
  /** A sweep without the fault cancels this many with it: one delays a finding, and does not prevent it. */
  setback: 2,
  /** Shade in curves must outlast a cloud, and stay away as long. */
  shadeLasts: 40 * MINUTE,
} as const;
