import type { DeviceReport } from './device.ts';

/** Wide on purpose: these catch markers and wrong scales, and must let every real fault through. */
const RANGES = {
  /** PV systems are built for 1500 V at most. */
  voltage: [-50, 2000],
  current: [-1000, 10_000],
  acPower: [-1e7, 1e7],
  /** Cloud edges lift irradiance well above 1000 W/m², and thermopiles read below zero at night. */
  irradiance: [-50, 2000],
  moduleTemp: [-60, 120],
  ambientTemp: [-60, 70],
  windSpeed: [0, 100],
} as const;

function inRange(quantity: keyof typeof RANGES, value: number | null): number | null {
  const [lowest, highest] = RANGES[quantity];
  return value !== null && value >= lowest && value <= highest ? value : null;
}

/** Replaces each value that no plant can produce by null. */
export function keepPlausible(report: DeviceReport): DeviceReport {
  return {
    ...report,
    acPower: inRange('acPower', report.acPower),
    inputs: report.inputs.map((input) => ({
      ...input,
      voltage: inRange('voltage', input.voltage),
      current: inRange('current', input.current),
    })),
    irradiance: inRange('irradiance', report.irradiance),
    moduleTemp: inRange('moduleTemp', report.moduleTemp),
    ambientTemp: inRange('ambientTemp', report.ambientTemp),
    windSpeed: inRange('windSpeed', report.windSpeed),
  };
}
