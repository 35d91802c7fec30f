import { ModelError } from '../model-error.ts';
import { bisect, clamp } from '../numeric.ts';
import { type Conditions, type Datasheet, STC } from '../plant.ts';
import { type Diode, kelvin, thermalVoltage } from './single-diode.ts';

/** A module's single-diode model at STC, with the datasheet that carries it to other conditions. */
export interface ModuleModel {
  datasheet: Datasheet;
  reference: Diode;
}

/** Typical of crystalline silicon. A datasheet's three points leave this one parameter free. */
const SILICON_IDEALITY = 1.1;
/**
 * Voc of one silicon junction. Cells above this range are stacked or wide-gap, with a softer knee; below it, cut
 * cells in parallel were counted as in series.
 */
const JUNCTION_VOLTS = { lowest: 0.5, highest: 0.75 };
const IDEALITY_STEP = 0.98;
/** Far below any real cell's: some datasheets round Imp so close to Isc that only a very sharp knee fits. */
const LOWEST_IDEALITY = 0.15;

/** The diode through the datasheet's three points. Given a and Rs, the equations are linear in the rest. */
function throughPoints({ voc, isc, vmp, imp }: Datasheet, modifiedIdeality: number, seriesResistance: number): Diode {
  const [atIsc, atMpp] = [isc * seriesResistance, vmp + imp * seriesResistance];
  const fallFromVoc = (junction: number): number => -Math.expm1((junction - voc) / modifiedIdeality);
  const determinant = fallFromVoc(atIsc) * (voc - atMpp) - fallFromVoc(atMpp) * (voc - atIsc);
  const diodeCurrentAtVoc = (isc * (voc - atMpp) - imp * (voc - atIsc)) / determinant;
  const shuntConductance = (imp * fallFromVoc(atIsc) - isc * fallFromVoc(atMpp)) / determinant;
  const saturationCurrent = diodeCurrentAtVoc * Math.exp(-voc / modifiedIdeality);
  return {
    photocurrent: diodeCurrentAtVoc - saturationCurrent + shuntConductance * voc,
    saturationCurrent,
    seriesResistance,
    shuntResistance: 1 / shuntConductance,
    modifiedIdeality,
  };
}

/** The diode whose power also peaks at the datasheet's point, or null if that needs a negative resistance. */
function fitResistances(datasheet: Datasheet, modifiedIdeality: number): Diode | null {
  const { voc, vmp, imp } = datasheet;
  const powerStillRises = (seriesResistance: number): boolean => {
    const diode = throughPoints(datasheet, modifiedIdeality, seriesResistance);
    const diodeCurrent = diode.saturationCurrent * Math.exp((vmp + imp * seriesResistance) / modifiedIdeality);
    const slope = diodeCurrent / modifiedIdeality + 1 / diode.shuntResistance;
    return imp * (1 + seriesResistance * slope) > vmp * slope;
  };
  if (!powerStillRises(0)) return null;
  const diode = throughPoints(datasheet, modifiedIdeality, bisect(0, (voc - vmp) / imp, powerStillRises));
  const isPhysical = diode.shuntResistance > 0 && Number.isFinite(diode.shuntResistance) && diode.saturationCurrent > 0;
  return isPhysical ? diode : null;
}

/** Fits a module to its datasheet, with the highest ideality up to `ideality` that leaves both resistances positive. */
export function fitModule(datasheet: Datasheet, ideality = SILICON_IDEALITY): ModuleModel {
  const { voc, isc, vmp, imp, cells } = datasheet;
  // A concave curve cannot peak below half of Voc or half of Isc.
  if (vmp < voc && imp < isc && vmp > voc / 2 && imp > isc / 2) {
    const junctions = clamp(cells, voc / JUNCTION_VOLTS.highest, voc / JUNCTION_VOLTS.lowest);
    for (let trial = ideality; trial >= LOWEST_IDEALITY; trial *= IDEALITY_STEP) {
      const reference = fitResistances(datasheet, trial * junctions * thermalVoltage(STC.moduleTemp));
      if (reference) return { datasheet, reference };
    }
  }
  const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
  throw new ModelError(
    'bad_datasheet',
    `No solar module has these ratings: vmp is ${percent(vmp / voc)} of voc (usually 75 to 87 %) and imp is ` +
      `${percent(imp / isc)} of isc (usually 88 to 97 %). Copy all four from the datasheet's STC column.`,
  );
}

/**
 * The module's diode at an irradiance above zero. Photocurrent, ideality and shunt follow De Soto, Klein and Beckman
 * (Solar Energy 80, 2006). The saturation current is set so that Voc follows the datasheet's coefficient.
 */
export function moduleDiodeAt({ datasheet, reference }: ModuleModel, { irradiance, moduleTemp }: Conditions): Diode {
  const warming = moduleTemp - STC.moduleTemp;
  const suns = irradiance / STC.irradiance;
  const fullSunPhotocurrent = reference.photocurrent * (1 + (datasheet.iscTempCoeff / 100) * warming);
  const fullSunVoc = datasheet.voc * (1 + (datasheet.vocTempCoeff / 100) * warming);
  const modifiedIdeality = (reference.modifiedIdeality * kelvin(moduleTemp)) / kelvin(STC.moduleTemp);
  return {
    photocurrent: fullSunPhotocurrent * suns,
    saturationCurrent:
      (fullSunPhotocurrent - fullSunVoc / reference.shuntResistance) / Math.expm1(fullSunVoc / modifiedIdeality),
    seriesResistance: reference.seriesResistance,
    shuntResistance: reference.shuntResistance / suns,
    modifiedIdeality,
  };
}
