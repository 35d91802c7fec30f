import { ModelError } from '../../models/model-error.ts';
import { fitModule } from '../../models/physics/module.ts';
import type { Datasheet } from '../../models/plant.ts';
import type { Mistake } from './schema.ts';

type Slip = [key: keyof Datasheet, message: string];

const short = (value: number): number => Number(value.toPrecision(2));
const within = (value: number, [low, high]: number[]): boolean => value >= low && value <= high;

/** In %/K. Modules are sold from about −0.21 to −0.45, and from 0.01 to 0.12. */
const USUAL = { vocTempCoeff: [-0.5, -0.19], iscTempCoeff: [0.01, 0.15] };
const POSSIBLE = { vocTempCoeff: [-0.9, -0.19], iscTempCoeff: [-0.02, 0.25] };

/** A coefficient that is unusual as it stands, and usual when read in another unit, was given in that unit. */
function coefficientSlips(key: keyof typeof USUAL, value?: number, rating?: number): Slip[] {
  if (value === undefined || within(value, USUAL[key])) return [];
  const unit = key === 'vocTempCoeff' ? 'V' : 'A';
  const readings: [string, number][] = [
    [`in ${unit}/K`, (100 * value) / (rating ?? Number.NaN)],
    [`in m${unit}/K`, value / 10 / (rating ?? Number.NaN)],
    ['a fraction', 100 * value],
  ];
  const [meant, inPercent] = readings.find(([, converted]) => within(converted, USUAL[key])) ?? [];
  if (inPercent) return [[key, `${value} looks like it is ${meant}. Give it in %/K: ${short(inPercent)}`]];
  if (within(value, POSSIBLE[key])) return [];
  if (within(-value, USUAL[key])) return [[key, `${value} has the wrong sign. Write ${-value}`]];
  const [low, high] = USUAL[key];
  return [[key, `${value} is outside what modules have, ${low} to ${high}. Give it in %/K, not in ${unit}/K`]];
}

function ratingSlips({ voc, isc, vmp, imp, cells, bypassDiodes }: Partial<Datasheet>): Slip[] {
  const slips: Slip[] = [];
  if (voc && vmp && vmp >= voc) slips.push(['vmp', `${vmp} V must be below voc, ${voc} V. Are the two swapped?`]);
  if (isc && imp && imp >= isc) slips.push(['imp', `${imp} A must be below isc, ${isc} A. Are the two swapped?`]);
  // One junction gives 0.5 to 0.9 V, and a stack of three up to 2.4 V.
  if (voc && cells && !within(voc / cells, [0.42, 2.6])) {
    const advice = voc / cells < 1 ? 'Count the cells in series: 72 for 144 half cells' : "Give one module's values";
    slips.push(['cells', `${cells} cells and a voc of ${voc} V make ${short(voc / cells)} V a cell. ${advice}`]);
  }
  if (cells && bypassDiodes && bypassDiodes > cells) {
    slips.push(['bypassDiodes', `${bypassDiodes} is more than the ${cells} cells. Most modules have 3`]);
  }
  return slips;
}

/** The usual slips in copying a datasheet. Values that the schema refused are absent. */
export function moduleMistakes(id: string, module: Partial<Datasheet>): Mistake[] {
  const { voc, isc, vmp, imp, cells } = module;
  const slips = ratingSlips(module);
  const mistakes = [
    ...slips,
    ...coefficientSlips('iscTempCoeff', module.iscTempCoeff, isc),
    ...coefficientSlips('vocTempCoeff', module.vocTempCoeff, voc),
  ].map(([key, message]): Mistake => ({ path: ['modules', id, key], message }));
  if (slips.length === 0 && voc && isc && vmp && imp && cells) {
    try {
      fitModule({ voc, isc, vmp, imp, cells, iscTempCoeff: 0, vocTempCoeff: 0 });
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      mistakes.push({ path: ['modules', id], message: error.message });
    }
  }
  return mistakes;
}
