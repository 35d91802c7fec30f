import { clamp } from '../../models/numeric.ts';
import { fitModule, type ModuleModel } from '../../models/physics/module.ts';
import { Twin } from '../../models/physics/twin.ts';
import type { Datasheet } from '../../models/plant.ts';
import type { Random } from '../random.ts';

/** A string as it really is, and the twin that its datasheet gives. The two never quite agree. */
export interface SimulatedPlant {
  module: ModuleModel;
  blockingDiodes: boolean;
  twin: Twin;
}

/** Ratings across what is sold: crystalline silicon of all ages, and some thin film. */
export function randomRatings(random: Random): Datasheet {
  const thinFilm = random.chance(0.06);
  const cells = random.pick(thinFilm ? [100, 116, 146] : [36, 48, 54, 54, 60, 60, 60, 66, 72, 72, 72, 78, 96]);
  const voc = cells * (thinFilm ? random.uniform(0.62, 0.88) : random.uniform(0.59, 0.745));
  const isc = thinFilm ? random.uniform(1.2, 3) : random.uniform(4.5, 18.5);
  return {
    voc,
    isc,
    vmp: voc * (thinFilm ? random.uniform(0.72, 0.83) : random.uniform(0.775, 0.86)),
    imp: isc * (thinFilm ? random.uniform(0.85, 0.93) : random.uniform(0.905, 0.96)),
    cells,
    iscTempCoeff: random.uniform(0.02, 0.08),
    vocTempCoeff: random.uniform(-0.38, -0.23),
  };
}

/** Datasheets round, describe a power bin and not a module, and know nothing of age. */
function publishedRatings(actual: Datasheet, random: Random): Datasheet {
  const [voltageError, currentError] = [random.normal(1.002, 0.011), random.normal(1.005, 0.02)];
  const [voc, isc] = [actual.voc * voltageError, actual.isc * currentError];
  return {
    voc,
    isc,
    vmp: voc * clamp((actual.vmp / actual.voc) * random.normal(1.002, 0.011), 0.7, 0.875),
    imp: isc * clamp((actual.imp / actual.isc) * random.normal(1, 0.012), 0.83, 0.97),
    cells: actual.cells,
    iscTempCoeff: actual.iscTempCoeff + random.normal(0, 0.01),
    vocTempCoeff: actual.vocTempCoeff * random.normal(1, 0.06),
  };
}

export function randomPlant(random: Random, parallel: number): SimulatedPlant {
  const actual = randomRatings(random);
  const series = random.chance(0.15) ? 1 : random.integer(2, 30);
  return {
    module: fitModule(actual, random.uniform(0.95, 1.4)),
    blockingDiodes: parallel > 1 && series > 1 && random.chance(0.4),
    twin: new Twin({ module: publishedRatings(actual, random), series, parallel }),
  };
}
