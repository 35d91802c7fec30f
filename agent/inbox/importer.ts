import type { Subcommand } from '../../api/service/subcommand.ts';

export interface ImportResult {
  status: 'imported' | 'refused' | 'failed';
  report: string;
}

export type Importer = (path: string, options: string[], signal: AbortSignal) => Promise<ImportResult>;

/** `siteOptions` name the site file, the data folder and the models. */
export function importerOf(run: Subcommand, siteOptions: () => string[]): Importer {
  return async (path, options, signal) => {
    const { status, lines, messages } = await run(['import', ...siteOptions(), ...options, '--', path], { signal });
    return { status: status === 'done' ? 'imported' : status, report: [messages, ...lines].join('\n').trim() };
  };
}
