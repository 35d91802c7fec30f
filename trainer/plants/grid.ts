import { DAY, HOUR, MINUTE } from '../../models/time.ts';
import type { PlantDesign } from './design.ts';
import { streamOf, Wander } from './noise.ts';
import { solarHour } from './weather.ts';

/** A kettle or an oven is on while its noise is above this, a tenth of the time, and takes so many mean loads. */
const APPLIANCE = { above: 1.28, load: 3 };

/** The share of the inverters' `offer`, in W, that the grid, the house and the battery take. */
export type Grid = (time: number, offer: number, elapsed: number) => number;

export function gridOf({ seed, place, exportLimit, curtailedDays }: PlantDesign, rating: number): Grid {
  const [house, operator] = [streamOf(seed, 'house'), streamOf(seed, 'orders')];
  const [habits, appliance] = [new Wander(house, 2 * HOUR), new Wander(house, 20 * MINUTE)];
  let today = Number.NaN;
  let order = { isGiven: false, fromHour: 0, hours: 0, share: 1 };
  /** In Wh. The night empties the battery. */
  let stored = 0;
  return (time, offer, elapsed) => {
    const day = Math.floor(time / DAY + place.longitude / 360);
    if (day !== today) {
      [today, stored] = [day, 0];
      order = {
        isGiven: operator.chance(curtailedDays),
        fromHour: operator.uniform(6, 13),
        hours: operator.uniform(1, 8),
        share: operator.pick([0, 0, 0.1, 0.3, 0.6, operator.uniform(0.05, 0.8)]),
      };
    }
    const hoursIn = solarHour(time, place.longitude) - order.fromHour;
    let limit = order.isGiven && hoursIn >= 0 && hoursIn < order.hours ? order.share * rating : offer;
    if (exportLimit) {
      const { share, houseLoad = 0, batteryHours = 0 } = exportLimit;
      const peak = appliance.advance(elapsed) > APPLIANCE.above ? APPLIANCE.load : 0;
      const load = houseLoad * rating * (0.62 * Math.exp(0.5 * habits.advance(elapsed)) + peak);
      if (stored < batteryHours * rating) stored += (Math.max(0, Math.min(limit, offer) - load) * elapsed) / HOUR;
      else limit = Math.min(limit, share * rating + load);
    }
    return limit < offer ? limit / offer : 1;
  };
}
