import type { Experiment } from './reproduce/experiment.ts';

export const LOAD_EXPERIMENT = {
  mlrf: async () => (await import('./mlrf/reproduce.ts')).reproduce,
  'fsr-ssl': async () => (await import('./fsr-ssl/reproduce.ts')).reproduce,
  sdgm: async () => (await import('./sdgm/reproduce.ts')).reproduce,
  meca: async () => (await import('./meca/reproduce.ts')).reproduce,
} satisfies Record<string, () => Promise<Experiment>>;

export type ExperimentName = keyof typeof LOAD_EXPERIMENT;
