export const NORMAL = 'normal';
/** Abnormal, and like nothing that the models were trained on. */
export const UNKNOWN = 'unknown';

/** Faults that someone must drive out to repair. */
export const HARDWARE_FAULTS = ['open_circuit', 'short_circuit', 'degradation'] as const;

/** What one sample can show. Soiling and snow look like shade in one sample, so they are in `shading` here. */
export const SAMPLE_CLASSES = [NORMAL, ...HARDWARE_FAULTS, 'shading'] as const;
export type SampleClass = (typeof SAMPLE_CLASSES)[number];

/** The MLRf head that tells any fault from none. */
export const ANY_FAULT = 'any_fault';

/** Causes that only time tells from shade. */
export const SLOW_CLASSES = ['soiling', 'snow'] as const;

/** Strings give nothing, or no value, and the cause is not shown to lie in them. */
export const OUTAGE = 'outage';
/** A lasting loss is certain, and its cause is not. */
export const UNDERPERFORMING = 'underperforming';
/** The string faces another way than it did. */
export const MISALIGNED = 'misaligned';
export const SENSOR_FAULT_VERDICT = 'sensor_fault';

/** The heads of the day model. */
export const DAY_CLASSES = [...HARDWARE_FAULTS, 'shading', 'soiling', MISALIGNED] as const;

export function isSampleClass(name: string): boolean {
  return (SAMPLE_CLASSES as readonly string[]).includes(name);
}

export function isHardwareFault(name: string): boolean {
  return (HARDWARE_FAULTS as readonly string[]).includes(name);
}
