// PVsyst publishes no specification. Keys and units follow makers' files and github.com/frivollier/pvsyst_tools.
import { FileError, quoted } from '../../firmware-bridge/files/file-error.ts';
import { type Datasheet, STC } from '../../models/plant.ts';
import { type FoundModule, readModuleValue, splitNumber } from './module-values.ts';
import type { ModuleKey } from './questions.ts';

/** Each value's key and unit. The ratings come first, because the coefficients are converted by them. */
const ENTRIES: [ModuleKey, panKey: string, unit: string][] = [
  ['voc', 'Voc', 'V'],
  ['isc', 'Isc', 'A'],
  ['vmp', 'Vmp', 'V'],
  ['imp', 'Imp', 'A'],
  ['cells', 'NCelS', ''],
  ['iscTempCoeff', 'muISC', 'mA/K'],
  ['vocTempCoeff', 'muVocSpec', 'mV/K'],
  ['bypassDiodes', 'NDiode', ''],
];
const REFERENCE = { GRef: STC.irradiance, TRef: STC.moduleTemp };

export function isPanFile(text: string): boolean {
  return /^[ \t]*PVObject_[ \t]*=/im.test(text);
}

export function parsePanFile(text: string, path: string): FoundModule {
  const entries = text.split(/\r\n?|\n/).flatMap((row, index) => {
    const [key, ...rest] = row.split('=');
    return rest.length > 0 ? [{ key: key.trim().toLowerCase(), value: rest.join('=').trim(), line: index + 1 }] : [];
  });
  const entryOf = (key: string): (typeof entries)[number] | undefined => {
    const [first, ...others] = entries.filter((entry) => entry.key === key.toLowerCase() && entry.value !== '');
    const rival = others.find(({ value }) => value !== first.value);
    if (!rival) return first;
    const problem = `${key} differs from that at line ${first.line}. Give a file that holds one module.`;
    throw new FileError('bad_header', path, rival.line, problem);
  };

  const kind = entryOf('PVObject_');
  if (kind?.value.toLowerCase() !== 'pvmodule') {
    const problem = `this PVsyst file describes ${quoted(kind?.value ?? '')}, not a module. Give a .PAN file.`;
    throw new FileError('bad_header', path, kind?.line ?? null, problem);
  }
  for (const [key, standard] of Object.entries(REFERENCE)) {
    const entry = entryOf(key);
    if (!entry || splitNumber(entry.value).value === standard) continue;
    const problem = `${key} is ${quoted(entry.value)}, not ${standard}. Type in the values at standard test conditions.`;
    throw new FileError('no_usable_rows', path, entry.line, problem);
  }

  const values: Partial<Datasheet> = {};
  for (const [key, panKey, unit] of ENTRIES) {
    const entry = entryOf(panKey);
    if (!entry) continue;
    const value = readModuleValue(key, entry.value, values, unit);
    if (value === null) {
      const problem = `${panKey} ${quoted(entry.value)} is not a number, or its rating is missing. Correct the file.`;
      throw new FileError('no_usable_rows', path, entry.line, problem);
    }
    // PVsyst leaves 0 where nothing was entered.
    if (value !== 0) values[key] = value;
  }
  return { name: ['Manufacturer', 'Model'].flatMap((key) => entryOf(key)?.value ?? []).join(' '), values };
}
