import type { ModelName } from '../../models/bundle/manifest.ts';
import type { Method } from '../method.ts';

export const METHOD_NAMES = ['fsr-ssl', 'mlrf', 'sdgm'] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

/** How each model is trained, and on what. The slowest come first, so that the cores finish together. */
export const TRAINED_BY: Record<ModelName, { method: MethodName; samples: 'curves' | 'readings' }> = {
  cnn: { method: 'fsr-ssl', samples: 'curves' },
  sdgm: { method: 'sdgm', samples: 'readings' },
  sdgmBare: { method: 'sdgm', samples: 'readings' },
  mlrfCurve: { method: 'mlrf', samples: 'curves' },
  mlrfReading: { method: 'mlrf', samples: 'readings' },
};

export const LOAD_METHOD: Record<MethodName, () => Promise<Method>> = {
  'fsr-ssl': async () => (await import('../fsr-ssl/train.ts')).trainFsrSsl,
  mlrf: async () => (await import('../mlrf/train.ts')).trainMlrf,
  sdgm: async () => (await import('../sdgm/train.ts')).trainSdgm,
};
