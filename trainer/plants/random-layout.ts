// How each kind of plant is mounted and wired.
import { clamp } from '../../models/numeric.ts';
import type { Datasheet } from '../../models/plant.ts';
import type { Random } from '../random.ts';
import { randomRatings } from '../synthetic/random-plant.ts';
import type { FixedPlane, Plane, RowPlace, StringLayout } from './design.ts';
import { roundTo } from './noise.ts';
import { RADIANS } from './weather.ts';

export const PLANT_KINDS = [
  'combiner-box',
  'own-trackers',
  'two-per-tracker',
  'parallel-inputs',
  'house',
  'lone-string',
  'tracker-rows',
] as const;
export type PlantKind = (typeof PLANT_KINDS)[number];

export interface Layout {
  module: Datasheet;
  planes: Record<string, Plane>;
  strings: StringLayout[];
}

interface Wiring {
  inverters: number;
  mppts: number;
  perMppt: number;
  parallel?: number;
  /** A string's Voc at STC, roughly. */
  volts: number;
}

const FEWEST_MODULES = 3;

function randomDatasheet(random: Random): Datasheet {
  const ratings = Object.entries(randomRatings(random)).map(([key, value]) => [key, roundTo(value, 0.001)]);
  return Object.fromEntries(ratings) as Datasheet;
}

const seriesFor = (volts: number, { voc }: Datasheet): number => clamp(Math.round(volts / voc), FEWEST_MODULES, 32);

function wiringOf(kind: PlantKind, random: Random): Wiring {
  const [volts, few] = [random.uniform(550, 1300), random.integer(1, 2)];
  switch (kind) {
    case 'combiner-box':
      return { inverters: few, mppts: 1, perMppt: random.integer(4, 16 / few), volts };
    case 'own-trackers':
      return random.chance(0.5)
        ? { inverters: random.integer(3, 9), mppts: 1, perMppt: 1, volts: random.uniform(180, 500) }
        : { inverters: random.integer(1, 3), mppts: random.integer(3, 4), perMppt: 1, volts };
    case 'two-per-tracker':
      return { inverters: few, mppts: random.integer(2, 8 / few), perMppt: 2, volts };
    case 'parallel-inputs':
      return {
        inverters: few,
        mppts: random.integer(2, 3),
        perMppt: random.pick([1, 1, 2]),
        parallel: random.pick([2, 2, 2, 3, 4]),
        volts,
      };
    case 'house':
      return { inverters: 1, mppts: 2, perMppt: 1, volts: random.uniform(250, 550) };
    case 'lone-string':
      return { inverters: 1, mppts: 1, perMppt: 1, volts: random.uniform(200, 600) };
    case 'tracker-rows':
      return random.chance(0.5)
        ? { inverters: few, mppts: 1, perMppt: random.integer(6, 16 / few), volts }
        : { inverters: few, mppts: random.integer(3, 4), perMppt: random.integer(1, 2), volts };
  }
}

export function randomLayout(kind: PlantKind, latitude: number, random: Random): Layout {
  const module = randomDatasheet(random);
  const { inverters, mppts, perMppt, parallel = 1, volts } = wiringOf(kind, random);
  const facing = (turn: number, tilt: number): FixedPlane => ({
    tilt,
    azimuth: ((latitude < 0 ? 360 : 540) + turn) % 360,
  });
  const isRoof = kind === 'house' || kind === 'lone-string';
  const tilt = isRoof ? random.uniform(12, 48) : clamp(Math.abs(latitude) * random.uniform(0.35, 0.85), 6, 40);
  const turn = random.normal(0, isRoof ? 30 : 10);
  // Rows are spaced to be free of shade at about the lowest noon of the year, where land allows.
  const shadeAngle = clamp((66.5 - Math.abs(latitude)) * random.uniform(0.65, 1.15), 13, 30) * RADIANS;
  const fixedCover = 1 / (Math.cos(tilt * RADIANS) + Math.sin(tilt * RADIANS) / Math.tan(shadeAngle));
  const groundCover = kind === 'tracker-rows' ? random.uniform(0.28, 0.48) : fixedCover;

  let planes: Plane[] = [facing(turn, tilt)];
  let isNamed = random.chance(0.5);
  /** Whether the planes are so alike that the owner gives them one name. */
  let areAlike = true;
  if (kind === 'tracker-rows') {
    planes = [{ maxRotation: random.pick([45, 55, 60]), backtracks: random.chance(0.65), groundCover }];
  } else if (kind === 'house') {
    const east = random.uniform(-100, 0);
    planes = [facing(east, tilt), facing(east + random.pick([90, east < -60 ? 180 : 90]), random.uniform(12, 48))];
    areAlike = false;
  } else if (inverters * mppts > 1) {
    const mix = random.weighted({ one: 5, alike: 3, tilts: 1, eastWest: 1.5 });
    if (mix === 'alike') planes.push(facing(turn + random.normal(0, 4), Math.max(2, tilt + random.uniform(-7, 7))));
    if (mix === 'tilts') planes.push(facing(turn, tilt + random.uniform(12, 25)));
    if (mix === 'eastWest') planes = [facing(turn - 90, tilt / 2 + 5), facing(turn + 90, tilt / 2 + 5)];
    areAlike = mix === 'one' || mix === 'alike';
    isNamed ||= !areAlike && random.chance(0.4);
  }

  const hasRows = kind === 'tracker-rows' || (!isRoof && areAlike && random.chance(0.65));
  const [tiers, isPortrait] = [random.integer(1, kind === 'tracker-rows' ? 2 : 3), random.chance(0.6)];
  const count = inverters * mppts * perMppt;
  const inFront = random.integer(1, Math.ceil(count / 3));
  const rowAt = (index: number): RowPlace => ({
    // Uneven ground brings each row out of the shade at its own time.
    groundCover: groundCover * random.normal(1, 0.03),
    tiers,
    tier: index % tiers,
    isPortrait,
  });
  const mixesModules = kind === 'own-trackers' && mppts === 1 && random.chance(0.6);
  const mixesLengths = kind === 'house' || random.chance(0.3);

  const strings: StringLayout[] = [];
  for (let tracker = 0; tracker < inverters * mppts; tracker++) {
    const own = mixesModules ? randomDatasheet(random) : module;
    const series = seriesFor(volts * (mixesLengths ? random.uniform(0.7, 1) : 1), own);
    const plane = tracker % planes.length;
    for (let index = tracker * perMppt; index < (tracker + 1) * perMppt; index++) {
      strings.push({
        id: `s${index + 1}`,
        series,
        parallel,
        plane: `p${plane + 1}`,
        inverter: `i${Math.floor(tracker / mppts) + 1}`,
        mppt: tracker % mppts,
        ...(mixesModules && { module: own }),
        ...(isNamed && { orientation: areAlike ? 'main' : `side${plane + 1}` }),
        ...(hasRows && index >= inFront && { row: rowAt(index) }),
      });
    }
  }
  return { module, planes: Object.fromEntries(planes.map((plane, at) => [`p${at + 1}`, plane])), strings };
}
