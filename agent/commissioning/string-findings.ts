import { IRRADIANCE_LIMITS } from '../../diagnosis/gate/gate.ts';
import { amps, volts } from '../../diagnosis/units.ts';
import { STC } from '../../models/plant.ts';
import type { SiteString } from '../site/site.ts';
import type { ReportOf, StringValues } from '../site/string-values.ts';
import { inputsWithCurrent } from './describe-report.ts';
import { loadedFindings, type Sky, seriesFindings } from './design-fit.ts';
import { type Finding, note, problem } from './finding.ts';

/** Shares of the rated current and voltage. Under `idle` a string gives nothing, and from `working` it is in the sun. */
const CURRENT = { idle: 0.02, working: 0.15 };
const DEAD_VOLTAGE = 0.1;
/** In W/m²: a sensor under `dark` is wrong where the current takes `margin` more than twice its light. */
const DARK_SENSOR = { dark: 100, margin: 150 };
/** In °C. Sunlit modules are never this much colder than the air, nor outside their rated range. */
const MODULE_TEMP = { belowAir: 10, lowest: -40, highest: 90 };

const IN_DAYLIGHT = `Check again in daylight, above ${IRRADIANCE_LIMITS.judged} W/m².`;

/** What is wrong with the string's sensors, and those of their values that can be believed. */
function judgeSky(string: SiteString, values: StringValues, reportOf: ReportOf): [Finding[], Sky] {
  const { weather, temperatureDevice, twin } = string;
  const { irradiance, moduleTemp, ambientTemp, current } = values;
  const findings: Finding[] = [];
  const sky: Sky = { irradiance, moduleTemp };
  if (irradiance === null && weather === null) {
    findings.push(note('no_sensor', 'It has no irradiance sensor, so only gross errors show here.'));
  } else if (irradiance === null && reportOf(weather ?? '')) {
    findings.push(problem('no_irradiance', `"${weather}" gives no irradiance. Check its profile, or name another.`));
  }
  const lightNeeded = (STC.irradiance * (current ?? 0)) / twin.rated.imp;
  if (irradiance !== null && irradiance < DARK_SENSOR.dark && lightNeeded > 2 * irradiance + DARK_SENSOR.margin) {
    const message =
      `The sensor reads ${Math.round(irradiance)} W/m², but ${amps(current ?? 0)} takes about ` +
      `${Math.round(lightNeeded)} W/m². Check for a cap, shade or dirt on "${weather ?? string.source?.device}", and its profile.`;
    findings.push(problem('sensor_dark', message));
    sky.irradiance = null;
  }
  const thermometer = temperatureDevice ?? weather;
  const coldest = Math.max(MODULE_TEMP.lowest, (ambientTemp ?? Number.NEGATIVE_INFINITY) - MODULE_TEMP.belowAir);
  if (moduleTemp === null && reportOf(thermometer ?? '')) {
    const cure = 'If a probe is on a module, give its device "probe: module", or name it as "temperatureDevice".';
    findings.push(
      (temperatureDevice ? problem : note)('no_module_temp', `"${thermometer}" gives no module temperature. ${cure}`),
    );
  } else if (moduleTemp !== null && (moduleTemp < coldest || moduleTemp > MODULE_TEMP.highest)) {
    findings.push(
      problem('module_temp', `A module at ${moduleTemp} °C is not plausible. Check the probe and its wires.`),
    );
    sky.moduleTemp = null;
  }
  return [findings, sky];
}

function missingFindings(string: SiteString, values: StringValues, isDim: boolean, reportOf: ReportOf): Finding[] {
  const sources = [string.source, string.voltageSource].flatMap((source) => source ?? []);
  // The device has a problem of its own.
  if (sources.some(({ device }) => !reportOf(device))) return [note('not_judged', `Not judged: ${values.whyMissing}.`)];
  for (const { device, input } of sources) {
    const inputs = reportOf(device)?.inputs.map((known) => known.input) ?? [];
    if (inputs.includes(input)) continue;
    const cure = inputs.length > 0 ? `Give one of its inputs: ${inputs.join(', ')}` : 'It has none: check its profile';
    return [problem('missing_input', `"${device}" has no input ${input}. ${cure}.`)];
  }
  if (isDim || (values.state ?? 'running') !== 'running') {
    return [note('not_judged', `Not judged: ${values.whyMissing}, as is usual at rest. ${IN_DAYLIGHT}`)];
  }
  return [problem('missing_value', `No reading: ${values.whyMissing}. Check the input number and the profile.`)];
}

function idleFindings(
  string: SiteString,
  voltage: number,
  values: StringValues,
  sky: Sky,
  others: number[],
): Finding[] {
  const { twin, source } = string;
  const { state } = values;
  const isDead = voltage < DEAD_VOLTAGE * twin.rated.voc;
  if (others.length > 0 || (isDead && state === 'running')) {
    const working = others.length > 0 ? ` Current flows on input ${others.join(', ')} of "${source?.device}".` : '';
    const message = `No current flows, at ${volts(voltage)}.${working} Check the input number, and the string's isolator and fuse.`;
    return [problem('dead_input', message)];
  }
  const idle = `No current flows${state ? `, and the inverter's state is "${state}"` : ''}.`;
  if (isDead)
    return [problem('dead_input', `${idle} There is no voltage either, in good light. Close the DC isolator.`)];
  // An inverter that says it is running may hold the voltage anywhere below Voc.
  const ofSeries = seriesFindings(twin, voltage, sky, state === 'running' ? 'vmp' : 'voc', 'voc');
  return [...ofSeries, note('not_judged', `${idle} "parallel" can be judged once the inverter draws power.`)];
}

/** What one poll shows to be wrong with a string's entry, its wiring or its sensors. */
export function stringFindings(string: SiteString, values: StringValues, reportOf: ReportOf): Finding[] {
  const { twin, source } = string;
  const { voltage, current, state } = values;
  if (!source && !string.tracer) return [note('no_device', 'It has no device, so its samples must come from files.')];
  const [findings, sky] = judgeSky(string, values, reportOf);
  if (!source) return findings;

  const report = reportOf(source.device);
  const shareOf = (amperes: number | null): number => (amperes ?? 0) / twin.rated.imp;
  const isAnyWorking = report?.inputs.some((input) => shareOf(input.current) >= CURRENT.working) ?? false;
  const isDim = sky.irradiance === null ? !isAnyWorking : sky.irradiance < IRRADIANCE_LIMITS.judged;
  if (voltage === null || current === null) return [...findings, ...missingFindings(string, values, isDim, reportOf)];
  if (voltage < -DEAD_VOLTAGE * twin.rated.voc || shareOf(current) < -CURRENT.working) {
    const message = `${volts(voltage)} at ${amps(current)} is backwards. Check the polarity of the string and of its meter.`;
    return [...findings, problem('backwards', message)];
  }
  const isIdle = shareOf(current) < CURRENT.idle;
  if (isDim || (sky.irradiance === null && !isIdle && shareOf(current) < CURRENT.working)) {
    // At dawn a string can stand at any voltage below its Voc, but never above it.
    const tooHigh = seriesFindings(twin, voltage, { ...sky, irradiance: null }, isIdle ? 'voc' : 'vmp', 'voc').filter(
      ({ fits }) => (fits?.series ?? 0) > twin.design.series,
    );
    return [...findings, ...tooHigh, note('not_judged', `There is too little light to judge it. ${IN_DAYLIGHT}`)];
  }
  if (!isIdle) return [...findings, ...loadedFindings(twin, { voltage, current }, sky, state === 'throttled')];
  // A string on a tracer is meant to feed nothing.
  if (string.isolated) return findings;
  const others = (report ? inputsWithCurrent(report) : []).filter((input) => input !== source.input);
  return [...findings, ...idleFindings(string, voltage, values, sky, others)];
}
