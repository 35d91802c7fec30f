import { DAY, HOUR } from '../../models/time.ts';
import type { Random } from '../random.ts';
import type { ExportLimit, InverterDesign, Obstacle, PlantDesign, Sensors, Span } from './design.ts';
import { roundTo } from './noise.ts';
import { PLANT_KINDS, type PlantKind, randomLayout } from './random-layout.ts';

export type SensorKind = 'none' | 'in-plane' | 'horizontal' | 'tilted';

/** What is not given is drawn. */
export interface DesignOptions {
  days: number;
  kind?: PlantKind;
  /** `true` is any kind but none. */
  sensors?: SensorKind | boolean;
  latitude?: number;
  start?: number;
  intervalMinutes?: number;
}

const equatorward = (latitude: number): number => (latitude < 0 ? 0 : 180);

function randomInverter(random: Random): InverterDesign {
  return {
    oversizing: random.chance(0.45) ? random.uniform(1.15, 1.5) : random.uniform(0.85, 1.1),
    blockingDiodes: random.chance(0.3),
    shedsInTurn: random.chance(0.35),
    scans: random.chance(0.6),
    dither: random.logUniform(0.003, 0.013),
    wander: random.chance(0.15) ? random.uniform(0.015, 0.04) : random.uniform(0.002, 0.01),
    startShare: random.logUniform(0.003, 0.035),
    parkShare: random.chance(0.35) ? random.uniform(0.01, 0.04) : 0,
    reportsState: random.chance(0.4),
  };
}

function randomExportLimit(kind: PlantKind, random: Random): ExportLimit | null {
  const isHome = kind === 'house' || kind === 'lone-string';
  if (kind !== 'house' && random.chance(0.8)) return null;
  if (random.chance(isHome ? 0.5 : 0.75)) return { share: random.uniform(0.5, 0.8) };
  return { share: 0, houseLoad: random.uniform(0.12, 0.5), batteryHours: random.pick([0, random.uniform(0.7, 2.5)]) };
}

/** Chimneys and trees beside single strings, and a building that all come out from, each at its own time. */
function randomObstacles(ids: string[], latitude: number, random: Random): Obstacle[] {
  const obstacles: Obstacle[] = [];
  for (let left = random.pick([0, 0, 1, 1, 2]); left > 0; left--) {
    const [first, isTree] = [random.integer(0, ids.length - 1), random.chance(0.5)];
    obstacles.push({
      strings: ids.slice(first, first + (isTree ? random.integer(1, 2) : 1)),
      azimuth: (equatorward(latitude) + 360 + random.uniform(-100, 100)) % 360,
      width: isTree ? random.uniform(20, 55) : random.uniform(12, 40),
      height: isTree ? random.uniform(15, 45) : random.uniform(30, 65),
      share: isTree ? random.uniform(0.2, 0.8) : random.uniform(0.05, 0.25),
      opacity: isTree ? random.uniform(0.5, 0.9) : 1,
    });
  }
  if (random.chance(0.3)) {
    const [azimuth, height] = [random.pick([90, 270]) + random.normal(0, 15), random.uniform(6, 17)];
    for (const id of ids) {
      obstacles.push({
        strings: [id],
        azimuth,
        width: 150,
        height: height * random.uniform(0.6, 1.4),
        share: 1,
        opacity: 1,
      });
    }
  }
  return obstacles;
}

function randomSensors(wanted: DesignOptions['sensors'], latitude: number, random: Random): Sensors {
  const drawn = random.weighted({ none: wanted ? 0 : 10, 'in-plane': 6, horizontal: 2, tilted: 2 });
  const kind = typeof wanted === 'string' ? wanted : wanted === false ? 'none' : drawn;
  if (kind === 'none') return {};
  const tilted = { tilt: random.uniform(10, 45), azimuth: (equatorward(latitude) + 360 + random.normal(0, 20)) % 360 };
  const plane = kind === 'in-plane' ? 'own' : kind === 'tilted' ? tilted : { tilt: 0, azimuth: 0 };
  return {
    irradiance: { plane, drift: random.normal(-0.01, 0.025) },
    ...(random.chance(0.75) && { probe: { drift: random.normal(0, 1) } }),
    air: random.chance(0.7),
  };
}

/** A healthy plant, with all that makes one look faulty. It starts at local midnight unless told otherwise. */
export function randomDesign(random: Random, options: DesignOptions): PlantDesign {
  const {
    days,
    kind = random.pick(PLANT_KINDS),
    intervalMinutes = random.pick([1, 2, 5, 5, 5, 5, 10, 10, 15, 15]),
  } = options;
  const { latitude = roundTo(random.chance(0.5) ? random.uniform(30, 55) : random.uniform(-55, 60), 0.01) } = options;
  const longitude = roundTo(random.uniform(-170, 170), 0.01);
  const { start = Date.UTC(2024, 0, 1) + random.integer(0, 365) * DAY - Math.round(longitude / 15) * HOUR } = options;
  const layout = randomLayout(kind, latitude, random);
  const make = randomInverter(random);
  const ids = layout.strings.map(({ id }) => id);
  const inverters = [...new Set(layout.strings.map(({ inverter }) => inverter))].map((name) => [
    name,
    {
      ...make,
      oversizing: make.oversizing * random.uniform(0.94, 1.06),
      startShare: make.startShare * random.uniform(0.7, 1.4),
    },
  ]);
  return {
    seed: random.integer(0, 2 ** 31 - 1),
    place: { latitude, longitude },
    tellsPlace: random.chance(0.8),
    start,
    days,
    intervalMinutes,
    hasNightRows: random.chance(0.5),
    climate: {
      cloudiness: random.uniform(-1.1, 0.3),
      warmth: random.normal(0, 2.5),
      patchiness: random.logUniform(0.02, 0.15),
    },
    ...layout,
    inverters: Object.fromEntries(inverters),
    exportLimit: randomExportLimit(kind, random),
    curtailedDays: random.chance(0.15) ? random.uniform(0.03, 0.15) : 0,
    obstacles: randomObstacles(ids, latitude, random),
    dirtPerDay: random.logUniform(0.0002, 0.003),
    holdsSnow: true,
    meters: {
      currentStep: random.pick([0.01, 0.01, 0.1]),
      voltageStep: random.pick([0.1, 0.1, 0.1, 1]),
      offset: random.logUniform(0.001, 0.008),
      noise: random.logUniform(0.0008, 0.004),
      isSigned: random.chance(0.4),
    },
    sensors: randomSensors(options.sensors, latitude, random),
    faults: [],
  };
}

/** One of the plant's sensors dies, sticks or comes off. A plant with none is left as it is. */
export function withSensorFailure(design: PlantDesign, random: Random, span: Span): PlantDesign {
  const { irradiance, probe } = design.sensors;
  if (probe && (!irradiance || random.chance(0.5))) {
    const reads = random.pick(['air', 'air', 0, -40, 85, random.integer(5, 45)] as const);
    return { ...design, sensors: { ...design.sensors, probe: { ...probe, failed: { ...span, reads } } } };
  }
  if (!irradiance) return design;
  const dead = { ...span, reads: random.pick([0, null] as const) };
  return { ...design, sensors: { ...design.sensors, irradiance: { ...irradiance, dead } } };
}
