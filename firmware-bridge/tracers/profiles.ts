import type { TracerProfile } from '../profile.ts';
import { greetIvSwinger2, sweepIvSwinger2 } from './iv-swinger-2.ts';
import { greetProva210, sweepProva210 } from './prova-210.ts';

export const PROVA_210: TracerProfile = {
  kind: 'tracer',
  name: 'prova-210',
  abilities: ['trace'],
  baud: 19200,
  parity: 'none',
  timeoutSeconds: 10,
  // Not confirmed against the maker's datasheet.
  rating: { voltage: 60, current: 12 },
  greet: greetProva210,
  sweep: sweepProva210,
};

export const IV_SWINGER_2: TracerProfile = {
  kind: 'tracer',
  name: 'iv-swinger-2',
  abilities: ['trace'],
  baud: 57600,
  parity: 'none',
  timeoutSeconds: 5,
  // The full scale of a board with default parts.
  rating: { voltage: 105, current: 13 },
  greet: greetIvSwinger2,
  sweep: sweepIvSwinger2,
};

export const TRACER_PROFILES: TracerProfile[] = [PROVA_210, IV_SWINGER_2];
