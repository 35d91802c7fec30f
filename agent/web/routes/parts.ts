import { z } from 'zod';
import type { Journal } from '../../journal.ts';
import type { ModelsInUse } from '../../learning/models-in-use.ts';
import type { Sweeper } from '../../polling/sweeper.ts';
import type { Site, SiteString } from '../../site/site.ts';
import type { Keeper } from '../../store/keeper.ts';
import type { Subcommand } from '../../upkeep/subcommand.ts';
import type { SiteState } from '../api.ts';
import { HttpError } from '../guards.ts';

/** What the agent's routes work with. */
export interface AgentParts {
  site: Site;
  keeper: Keeper;
  journal: Journal;
  models: ModelsInUse;
  /** By string. */
  sweepers: Map<string, Sweeper>;
  siteState(): SiteState;
  run: Subcommand;
  /** The flags that name the site file, the data folder and the models. */
  siteOptions(): string[];
  /** Aborts when the agent stops. */
  signal: AbortSignal;
  /** The log's last lines. */
  recentLog: string[];
}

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
