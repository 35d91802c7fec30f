import type { CleanCurve } from '../inputs/clean-curve.ts';
import type { Twin } from '../physics/twin.ts';
import { type Conditions, type KeyPoints, STC } from '../plant.ts';

/**
 * The key points at STC, by IEC 60891:2021 procedure 1. Rs is the twin's, and the curve factor κ, which no datasheet
 * gives, is 0. A curve from weaker light does not reach zero current once translated, so its Voc follows the diode law.
 */
export function translateToStc(curve: CleanCurve, { irradiance, moduleTemp }: Conditions, twin: Twin): KeyPoints {
  const { iscTempCoeff, vocTempCoeff } = twin.design.module;
  const { seriesResistance, modifiedIdeality } = twin.expect({ ...STC, moduleTemp }).diode;
  const warming = STC.moduleTemp - moduleTemp;
  const addedCurrent = curve.isc * (STC.irradiance / irradiance - 1) + (iscTempCoeff / 100) * twin.rated.isc * warming;
  const thermalVolts = (vocTempCoeff / 100) * twin.rated.voc * warming;
  const peak = curve.points
    .map(({ voltage, current }) => ({
      vmp: voltage - seriesResistance * addedCurrent + thermalVolts,
      imp: current + addedCurrent,
    }))
    .reduce((best, point) => (point.vmp * point.imp > best.vmp * best.imp ? point : best));
  return {
    voc: curve.voc + thermalVolts + modifiedIdeality * Math.log(STC.irradiance / irradiance),
    isc: curve.isc + addedCurrent,
    ...peak,
    pmp: peak.vmp * peak.imp,
  };
}
