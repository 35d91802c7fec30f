import { MISALIGNED, OUTAGE, SENSOR_FAULT_VERDICT, UNDERPERFORMING } from '../../models/classes.ts';
import type { Finding } from '../findings/finding.ts';

const CHECKS = new Map([
  ['open_circuit', "The string's fuse and isolator, then its connectors. Never open one under load."],
  [
    'short_circuit',
    'Bypass diodes and junction boxes, with a thermal camera, then cables for damage. If the voltage has always been this low, check "series" in the site file before you go.',
  ],
  [
    'degradation',
    'Connectors and terminals, for heat and corrosion. An I-V curve tells resistance from a small short.',
  ],
  ['shading', 'The modules at that time of day, for a shadow, leaves or droppings.'],
  ['soiling', "The glass, for dirt. If it is clean, the string's meter or the irradiance sensor may have drifted."],
  ['snow', 'Nothing, unless it lasts after the thaw.'],
  [OUTAGE, "The inverter's display and log, its AC breaker and DC switch, then the link to its logger."],
  [UNDERPERFORMING, 'The modules by eye, for dirt and damage. Then trace an I-V curve, which shows the cause.'],
  [MISALIGNED, "The row's tracker: its motor, its gear and its controller."],
  [
    SENSOR_FAULT_VERDICT,
    'The sensors: dirt or shade on the irradiance sensor, a loose wire, and a probe that has come off its module. Then run "stringwatch check".',
  ],
  ['device_offline', "The device's power and its cable or network. Its strings are not watched meanwhile."],
  ['device_alarm', "The device's own display and log."],
]);

/** What to check first. */
export function checkOf({ verdict, strings }: Finding): string {
  if (verdict === 'open_circuit' && strings.length > 1)
    return 'The main DC isolator, the combiner and the inverter, which these strings share.';
  return CHECKS.get(verdict) ?? 'The site file and the sensors, then trace an I-V curve.';
}
