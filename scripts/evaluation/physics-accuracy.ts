import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parse as parseYaml } from 'yaml';
import { ModelError } from '../../models/model-error.ts';
import { mean } from '../../models/numeric.ts';
import { currentAt, type Diode, keyPointsOf, thermalVoltage, voltageAt } from '../../models/physics/single-diode.ts';
import { Twin } from '../../models/physics/twin.ts';
import { type Datasheet, type KeyPoints, STC } from '../../models/plant.ts';
import { type Tally, tally } from './data-set.ts';

type NumericRow = Record<string, number>;

const readTable = (text: string): NumericRow[] =>
  parse(text, { columns: true, cast: true, skip_empty_lines: true, bom: true });
const twinOf = (module: Datasheet): Twin => new Twin({ module, series: 1, parallel: 1 });

type PreciseCurve = Record<'Voltages' | 'Currents', string[]> &
  Record<'v_oc' | 'i_sc' | 'v_mp' | 'i_mp' | 'p_mp', string>;

/** The solver's largest error on pvlib's 64 high-precision curves, in A, V or W: both directions and key points. */
export function solverError(folder: string): number {
  const errors = [1, 2].flatMap((set) => {
    const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
    const curves: PreciseCurve[] = JSON.parse(read(`precise_iv_curves${set}.json`))['IV Curves'];
    return readTable(read(`precise_iv_curves_parameter_sets${set}.csv`)).flatMap((row, index) => {
      const diode: Diode = {
        photocurrent: row.photocurrent,
        saturationCurrent: row.saturation_current,
        seriesResistance: row.resistance_series,
        shuntResistance: row.resistance_shunt,
        modifiedIdeality: row.n * row.cells_in_series * thermalVoltage(STC.moduleTemp),
      };
      const [precise, { voc, isc, vmp, imp, pmp }] = [curves[index], keyPointsOf(diode)];
      const [voltages, currents] = [precise.Voltages.map(Number), precise.Currents.map(Number)];
      return [
        ...voltages.map((voltage, point) => currentAt(diode, voltage) - currents[point]),
        ...currents.map((current, point) => voltageAt(diode, current) - voltages[point]),
        ...[voc - +precise.v_oc, isc - +precise.i_sc, vmp - +precise.v_mp, imp - +precise.i_mp, pmp - +precise.p_mp],
      ];
    });
  });
  return Math.max(...errors.map(Math.abs));
}

/** The datasheets of the CEC table that fit, with Pmp within 0.5 %. Any error but a clear refusal is thrown. */
export function cecFits(folder: string): Tally {
  // The two rows under the header hold units and names.
  const rows = readTable(readFileSync(join(folder, 'cec-modules.csv'), 'utf8')).slice(2);
  return tally(
    rows,
    ({ V_oc_ref: voc, I_sc_ref: isc, V_mp_ref: vmp, I_mp_ref: imp, N_s: cells, alpha_sc, beta_oc }) => {
      try {
        const coefficients = { iscTempCoeff: (100 * alpha_sc) / isc, vocTempCoeff: (100 * beta_oc) / voc };
        return Math.abs(twinOf({ voc, isc, vmp, imp, cells, ...coefficients }).rated.pmp / (vmp * imp) - 1) < 0.005;
      } catch (error) {
        if (error instanceof ModelError) return false;
        throw error;
      }
    },
  );
}

export interface FlashError extends Record<keyof KeyPoints, number> {
  isCrystalline: boolean;
  irradiance: number;
}

/** The twin's relative error at each flash test of the mPERT modules, when it is given their STC row alone. */
export function flashErrors(folder: string): FlashError[] {
  return readdirSync(folder).flatMap((file) => {
    const [metadata, , table] = readFileSync(join(folder, file), 'utf8').split(/(?:\r?\n){3}/);
    const { temp_coeffs, sapm_params } = parseYaml(metadata);
    const flashes = readTable(table);
    const [stc] = flashes.splice(
      flashes.findIndex((row) => row.temperature === 25 && row.irradiance === 1000),
      1,
    );
    const ratings = { voc: stc.v_oc, isc: stc.i_sc, vmp: stc.v_mp, imp: stc.i_mp, cells: sapm_params.Cells_in_Series };
    const twin = twinOf({ ...ratings, iscTempCoeff: temp_coeffs.alpha_sc, vocTempCoeff: temp_coeffs.beta_oc });
    return flashes.map(({ irradiance, temperature, v_oc, i_sc, v_mp, i_mp, p_mp }) => {
      const { voc, isc, vmp, imp, pmp } = twin.expect({ irradiance, moduleTemp: temperature });
      const errors = {
        voc: voc / v_oc - 1,
        isc: isc / i_sc - 1,
        vmp: vmp / v_mp - 1,
        imp: imp / i_mp - 1,
        pmp: pmp / p_mp - 1,
      };
      return { isCrystalline: /^(xSi|mSi|HIT)/.test(file), irradiance, ...errors };
    });
  });
}

export function rootMeanSquare(values: number[]): number {
  return Math.sqrt(mean(values.map((value) => value ** 2)));
}
