import type { DcInput, DeviceAlarm, DeviceReport, InverterState } from '../../firmware-bridge/device.ts';
import type { DeviceInput } from '../../models/plant-description.ts';
import type { SiteString } from './site.ts';

/** A device's fresh report, or nothing where it gave none. */
export type ReportOf = (device: string) => DeviceReport | null | undefined;

/** What the devices say about one string. */
export interface StringValues extends Pick<DeviceReport, 'irradiance' | 'moduleTemp' | 'ambientTemp' | 'windSpeed'> {
  voltage: number | null;
  current: number | null;
  /** Of the inverter that the string feeds. */
  state: InverterState | null;
  /** Those of its inputs, and those of its devices as a whole. */
  alarms: DeviceAlarm[];
  /** Why the voltage or the current is missing, as a clause. */
  whyMissing?: string;
}

function inputAt(source: DeviceInput | null, reportOf: ReportOf): DcInput | undefined {
  return source ? reportOf(source.device)?.inputs.find(({ input }) => input === source.input) : undefined;
}

/**
 * Puts a string's values together. One that its named device does not give is null, and is not taken from another.
 * `whyNoReport` may say more than that a device does not answer.
 */
export function stringValues(
  string: SiteString,
  reportOf: ReportOf,
  whyNoReport?: (device: string) => string | undefined,
): StringValues {
  const { source, weather, temperatureDevice } = string;
  const voltageSource = string.voltageSource ?? source;
  const report = (device?: string | null): DeviceReport | null => (device ? (reportOf(device) ?? null) : null);
  // An inverter may carry its own weather sensors.
  const sky = report(weather ?? voltageSource?.device);
  const thermometer = temperatureDevice ? report(temperatureDevice) : sky;
  const alarms = [source, string.voltageSource].flatMap(
    (place) => report(place?.device)?.alarms.filter(({ input }) => input === null || input === place?.input) ?? [],
  );
  const whyNo = (quantity: 'voltage' | 'current', place: DeviceInput | null): string | undefined => {
    if (!place) return undefined;
    const [device, values] = [`the device "${place.device}"`, inputAt(place, reportOf)];
    if (!report(place.device)) return `${device} ${whyNoReport?.(place.device) ?? 'does not answer'}`;
    if (!values) return `${device} reports no input ${place.input}`;
    return values[quantity] === null ? `${device} gives no ${quantity} for input ${place.input}` : undefined;
  };
  return {
    voltage: inputAt(voltageSource, reportOf)?.voltage ?? null,
    current: inputAt(source, reportOf)?.current ?? null,
    irradiance: sky?.irradiance ?? null,
    moduleTemp: thermometer?.moduleTemp ?? null,
    ambientTemp: sky?.ambientTemp ?? thermometer?.ambientTemp ?? null,
    windSpeed: sky?.windSpeed ?? thermometer?.windSpeed ?? null,
    state: report(voltageSource?.device)?.state ?? report(source?.device)?.state ?? null,
    alarms,
    whyMissing: whyNo('current', source) ?? whyNo('voltage', voltageSource),
  };
}
