import type { TracerProfile } from '../profile.ts';
import { sweepProva210 } from './prova-210.ts';

export const TRACER_PROFILES: TracerProfile[] = [
  {
    kind: 'tracer',
    name: 'prova-210',
    abilities: ['trace'],
    baud: 19200,
    parity: 'none',
    timeoutSeconds: 10,
    // Not confirmed against the maker's datasheet.
    rating: { voltage: 60, current: 12 },
    sweep: sweepProva210,
  },
];
