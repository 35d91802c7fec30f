// Tells a fault, which comes at once, from a shadow, which creeps in or comes with the sun.
import { isHardwareFault, UNKNOWN } from '../../models/classes.ts';
import { median } from '../../models/numeric.ts';
import type { Standing } from '../gate/company.ts';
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
    while (time - moments[0].time > SPELL.gap + step.before) moments.shift();
  }

  clear(): void {
    this.moments = [];
  }

  /** The readings with which to compare a loss that began at `time`. */
  before(time: number): Moment[] {
    const settled = this.moments.filter((moment) => time - moment.time > step.settles);
    const last = settled.at(-1)?.time ?? 0;
    return settled.filter((moment) => last - moment.time <= step.before);
  }
}

type Loss = Pick<Standing, 'irradiance' | 'voltageLoss' | 'currentLoss' | 'level'>;

export const isDead = ({ currentLoss }: Pick<Loss, 'currentLoss'>): boolean => currentLoss >= SPELL.dead;

function isStep(verdict: string, now: Loss, before: Moment[]): boolean {
  const isCalm = (then: Standing | null): then is Standing => {
    if (!then) return false;
    if (isDead(now)) return then.load > 0 && then.currentLoss < 1 - step.keptCurrent;
    const isSameLight = Math.abs(then.irradiance / now.irradiance - 1) < step.sameLight;
    return isSameLight && Math.abs(then.currentLoss) < step.fullCurrent;
  };
  const calm = before.map(({ standing }) => standing).filter(isCalm);
  if (calm.length < step.calm * before.length) return false;
  // A loss that had begun to grow counts from where it had got to.
  const last = calm[calm.length - 1];
  const usual = (key: keyof Loss): number => median(calm.map((standing) => standing[key]));
  const voltage = now.voltageLoss - Math.max(usual('voltageLoss'), last.voltageLoss - SPELL.steady.voltage / 2);
  const ownVoltage = 1 - now.level / usual('level');
  if (isDead(now)) return ownVoltage > -step.voltageRise;
  if (!isHardwareFault(verdict) && verdict !== UNKNOWN) return true;
  if (
    verdict !== 'short_circuit' &&
    verdict !== 'degradation' &&
    now.currentLoss - usual('currentLoss') >= step.current
  )
    return true;
  return voltage >= step.voltage && ownVoltage >= step.own * voltage;
}

export function onsetOf(verdict: string, now: Loss, before: Moment[]): Onset {
  if (before.length === 0) return 'unseen';
  return isStep(verdict, now, before) ? 'step' : 'gradual';
}
