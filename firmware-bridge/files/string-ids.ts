import { FileError, quoted } from './file-error.ts';
import type { ReadOptions } from './read-options.ts';

const fold = (text: string): string => text.normalize('NFKC').trim().toLowerCase();

/** The id in the site file that a name stands for, in any letter case. */
export function findString(name: string, strings: string[]): string | undefined {
  if (strings.includes(name)) return name;
  const alike = strings.filter((id) => fold(id) === fold(name));
  return alike.length === 1 ? alike[0] : undefined;
}

export function unknownString(subject: string, name: string, strings: string[]): string {
  return `${subject} ${quoted(name)} is not in the site file. Use one of: ${strings.join(', ')}.`;
}

/** The string of samples that name none: the one given, or the site's only one. */
export function defaultString(path: string, { string, strings }: ReadOptions): string | undefined {
  if (string === undefined) return strings.length === 1 ? strings[0] : undefined;
  const id = findString(string, strings);
  if (id === undefined) throw new FileError('unknown_string', path, null, unknownString('--string', string, strings));
  return id;
}
