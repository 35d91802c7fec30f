import { z } from 'zod';
import { HttpError } from '../../../api/server/guards.ts';
import type { Site, SiteString } from '../../site/site.ts';
import type { Keeper } from '../../store/keeper.ts';

export function stringNamed({ strings }: Site, id: string): SiteString {
  const string = strings.get(id);
  if (string) return string;
  throw new HttpError(404, 'no_string', `The site file has no string "${id}".`, 'string');
}

const TIME_ADVICE = 'Give a time such as 2026-06-01T00:00:00Z.';
export const timeField = z.iso.datetime({ offset: true, error: TIME_ADVICE }).transform((text) => Date.parse(text));

export function notStored({ health }: Keeper): HttpError {
  return new HttpError(507, 'not_stored', health.current.problem ?? 'It could not be stored.');
}
