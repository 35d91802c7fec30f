// Tells a fault, which comes at once, from a shadow, which creeps in or comes with the sun.
import { isHardwareFault, UNKNOWN } from '../../models/classes.ts';
import { mean, median } from '../../models/numeric.ts';
import type { Standing } from '../gate/company.ts';
import { IRRADIANCE_LIMITS } from '../gate/limits.ts';
import { SPELL } from './limits.ts';
import type { Onset } from './spell.ts';

const { step } = SPELL;

/** A reading's standing, or null where it had none. */
export interface Moment {
  time: number;
  standing: Standing | null;
}

/** A string's last minutes. */
export class Trail {
  private moments: Moment[] = [];

  add(time: number, standing: Standing | null): void {
    const { moments } = this;
    if (time - (moments.at(-1)?.time ?? 0) < step.apart) return;
    moments.push({ time, standing });
    while (time - moments[0].time > step.descent) moments.shift();
  }

  clear(): void {
    this.moments = [];
  }

  /** The readings with which to compare a loss that began at `time`. */
  before(time: number): Moment[] {
    return this.moments.filter((moment) => time - moment.time > step.settles);
  }
}

type Loss = Pick<Standing, 'irradiance' | 'voltageLoss' | 'currentLoss' | 'level'>;
type Seen = Moment & { standing: Standing };

export const isDead = ({ currentLoss }: Pick<Loss, 'currentLoss'>): boolean => currentLoss >= SPELL.dead;

/** A steady loss, with the readings before it and its own first ones. */
export interface Beginning {
  means: Loss;
  before: Moment[];
  after: Seen[];
}

function lastOf<Item extends Moment>(moments: Item[], span: number): Item[] {
  return moments.filter(({ time }) => moments[moments.length - 1].time - time <= span);
}

function firstOf<Item extends Moment>(moments: Item[], span: number): Item[] {
  return moments.filter(({ time }) => time - moments[0].time <= span);
}

/** The median of the absolute differences of normal noise, in deviations. */
const MEDIAN_DIFFERENCE = 0.954;

function deviationOf(values: number[]): number {
  const differences = values.slice(1).map((value, at) => Math.abs(value - values[at]));
  return differences.length > 0 ? median(differences) / MEDIAN_DIFFERENCE : 0;
}

/** Whether the voltage was level, fell at once, and is level again. `before` holds readings at full current. */
function isVoltageStep({ means, after }: Beginning, before: Seen[], poll: number): boolean {
  // Its own level is steadier than its standing among neighbours, whose trackers hunt too.
  const lossOf = ({ level }: Loss): number => -Math.log(level);
  const lossesOf = (moments: Seen[]): number[] => moments.map(({ standing }) => lossOf(standing));
  const recent = lastOf(before, step.before);
  const [now, usual, noise] = [lossOf(means), median(lossesOf(recent)), deviationOf(lossesOf(before))];
  const earliest = median(lossesOf(firstOf(before, step.before)));
  const healthiest = Math.min(usual, earliest);

  // Noise can keep the first readings after a step out of its plateau.
  const last = lastOf(before, step.edge);
  const upper = before.filter((moment) => !last.includes(moment) || lossOf(moment.standing) < (now + usual) / 2);
  const from = upper.length > 0 ? Math.max(usual, mean(lossesOf(lastOf(upper, step.edge))) - noise) : now;
  const jump = Math.min(now, mean(lossesOf(firstOf(after, step.edge))) + noise) - from;
  const lossAdded = means.voltageLoss - median(recent.map(({ standing }) => standing.voltageLoss));

  const half = Math.floor(after.length / 2);
  const growth = mean(lossesOf(after.slice(-half))) - mean(lossesOf(after.slice(0, half)));
  const { flat } = step;
  return (
    jump >= step.voltage * Math.max(1, poll / step.within) &&
    jump >= step.sharp * (now - healthiest) &&
    lossAdded >= step.confirmed * jump &&
    growth <= Math.max(flat.voltage, flat.ofStep * jump, flat.deviations * noise * Math.sqrt(2 / half))
  );
}

function isStep(verdict: string, beginning: Beginning, poll: number): boolean {
  const { means: now, before } = beginning;
  const hasFullCurrent = (moment: Moment): moment is Seen =>
    !!moment.standing &&
    moment.standing.irradiance >= IRRADIANCE_LIMITS.judged &&
    Math.abs(moment.standing.currentLoss) < step.fullCurrent;
  const isCalm = (moment: Moment): moment is Seen => {
    const then = moment.standing;
    if (!then) return false;
    if (isDead(now)) return then.load >= step.leastLoad && (then.isHeldBack || then.currentLoss < step.fullCurrent);

    const isSameLight = Math.abs(then.irradiance / now.irradiance - 1) < step.sameLight;
    return isSameLight && !then.hasDimPartner && hasFullCurrent(moment);
  };
  const recent = lastOf(before, step.before);
  const calm = recent.filter(isCalm);
  if (calm.length < step.calm * recent.length) return false;
  const usual = (key: keyof Loss): number => median(calm.map(({ standing }) => standing[key]));
  if (isDead(now)) return now.level / usual('level') < 1 + step.voltageRise;
  // A technician's own class may be of any size and shape.
  if (!isHardwareFault(verdict) && verdict !== UNKNOWN) return true;
  if (usual('currentLoss') - now.currentLoss >= step.currentGain) return false;
  const isOfVoltage = verdict === 'short_circuit' || verdict === 'degradation';
  if (!isOfVoltage && now.currentLoss - usual('currentLoss') >= step.current) return true;
  return isVoltageStep(beginning, before.filter(hasFullCurrent), poll);
}

/** `poll` is the time between readings. */
export function onsetOf(verdict: string, beginning: Beginning, poll: number): Onset {
  if (beginning.before.length === 0) return 'unseen';
  return isStep(verdict, beginning, poll) ? 'step' : 'gradual';
}
