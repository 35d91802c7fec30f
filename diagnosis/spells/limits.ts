// Every threshold of the spell stage. A loss is a share of what a healthy string would give.
import { HOUR, MINUTE, SECOND } from '../../models/time.ts';

/** It takes this many samples, over this long. */
export interface Persistence {
  count: number;
  lasts: number;
}

export const SPELL = {
  /** Between readings further apart than this, a shadow can come and settle unseen. */
  densePoll: 150 * SECOND,
  /** After a gap this long, earlier readings say nothing of how a loss began. */
  gap: 10 * MINUTE,
  /** A reading stands for no longer than this, nor than this many times what the last one stood for. */
  longestStep: 65 * MINUTE,
  stepGrowth: 2,
  /** In W/m². In weaker light the sun may be low, and a long shadow bypasses modules as a short does. */
  goodLight: 500,
  /** A loss of voltage that is followed whatever the verdict: more than a tracker's hunting. */
  leastLoss: 0.04,
  /** Readings show the same loss while they lie this near its mean, which follows this many of them. */
  steady: { voltage: 0.035, current: 0.1, readings: 20 },
  /** A loss has ended after this many readings without it, and this long. */
  lapse: { count: 2, lasts: MINUTE },
  /** A reading without the verdict cancels this many with it: one delays a spell, and does not prevent it. */
  setback: 2,
  /** How long a verdict must last. A cloud's edge mimics added resistance for longer than it does a short. */
  named: {
    open_circuit: { count: 3, lasts: MINUTE },
    short_circuit: { count: 3, lasts: MINUTE },
    degradation: { count: 3, lasts: 100 * SECOND },
    other: { count: 4, lasts: 150 * SECOND },
  },
  /** A steady loss that is not named so becomes a spell of `shading`, since weak light hides a known fault that way. */
  unnamed: { count: 3, lasts: 30 * MINUTE },
  healthy: { count: 3, lasts: 2 * MINUTE },
  step: {
    /** An inverter needs 10 to 30 s to find the new maximum. The readings of the minutes before that are compared. */
    settles: 45 * SECOND,
    before: 5 * MINUTE,
    /** They are kept at least this far apart. */
    apart: 5 * SECOND,
    /** This share of them must be calm: in the same light, and with their full current, each within a share. */
    calm: 0.75,
    sameLight: 0.2,
    fullCurrent: 0.15,
    /** The least step in voltage: more than one bypass diode in eight modules, which is how a shadow advances. */
    voltage: 0.05,
    /** The least step in current, for a class that is not one of voltage. */
    current: 0.15,
    /** The string's own voltage must show this share of the step, or else its neighbours or its probe moved. */
    own: 0.6,
    /** A string that dies has kept at least this share of its current until then, and its voltage rises by less. */
    keptCurrent: 0.5,
    voltageRise: 0.05,
  },
  /** From this loss of current on, a string is dead. */
  dead: 0.9,
  /** Healthy readings prove more in each higher band of light, in W/m², or at a voltage higher by these shares. */
  proof: { bands: [200, 300, 400, 500, 650, 800], voltage: 0.025, level: 0.08 },
  /** A trouble that is back within this time must stay away twice as long. */
  relapse: 15 * MINUTE,
  /** After this many spells in a day, each further pair must last twice as long, which bounds their number. */
  crowded: 16,
  device: {
    device_offline: { begins: { count: 3, lasts: 2 * MINUTE }, ends: { count: 2, lasts: 0 } },
    device_alarm: { begins: { count: 2, lasts: 0 }, ends: { count: 2, lasts: MINUTE } },
    /** An inverter takes a minute or two to reconnect after a dip of the grid. */
    outage: { begins: { count: 2, lasts: 3 * MINUTE }, ends: { count: 2, lasts: MINUTE } },
    /** The wait that is doubled, where a trouble ends at once. */
    leastPatience: 30 * SECOND,
    /** Polls further apart than this are not one run. */
    longestPause: HOUR,
  },
  /** What shows that a stopped inverter has light to work with. */
  daylight: {
    /** In W/m², and in degrees of the sun's height. Inverters start at a third of these. */
    irradiance: 150,
    sunHeight: 15,
    /** Shares of the rated Voc. Under the first it is dark, or the string is covered. */
    darkVoltage: 0.5,
    litVoltage: 0.75,
    /** Where only the voltage tells: it is dawn for this long after dark, and dusk after under this share of Imp. */
    dawn: 2 * HOUR,
    duskLoad: 0.05,
  },
} as const;
