// Made-up strings under a clear sky, for tests to put faults into.
import { readingOf, testSite } from '../../agent/site/site.fixture.ts';
import { DAY, HOUR, MINUTE } from '../../models/time.ts';

export const START = Date.UTC(2026, 5, 1);
export const NOON = 12 * HOUR;
export const AROUND_NOON = { from: 11.5 * HOUR, to: 13.5 * HOUR, step: 20_000 };
export const SHORT = { voltage: 0.8 };

/** Strings s1, s2 and so on, on one inverter. */
export function fieldOf(count, site = {}) {
  const strings = Array.from({ length: count }, (_, at) => [`s${at + 1}`, { device: 'inverter', input: at + 1 }]);
  return testSite(Object.fromEntries(strings), {
    site: { name: 'Test field', timezone: 'UTC', ...site },
    devices: { inverter: { profile: 'sunspec', tcp: '127.0.0.1:1' } },
  });
}

/**
 * `change(string, elapsed)` gives factors on the `voltage`, `current` and `sensor`, the inverter's `state`, and any values
 * of the reading under `values`. Null leaves it healthy.
 */
export function observationsOf(plant, span, change = () => null) {
  const { from = 0, to, step = 10 * MINUTE, hasSensors = true, noon = 1000 } = span;
  const observations = [];
  for (let elapsed = from; elapsed < to; elapsed += step) {
    const irradiance = noon * Math.sin((Math.PI * ((elapsed % DAY) - 6 * HOUR)) / (12 * HOUR));
    if (irradiance < 20) continue;
    const moduleTemp = 18 + 0.03 * irradiance;
    const { vmp, imp } = plant.strings.get('s1').twin.expect({ irradiance, moduleTemp });
    for (const [at, string] of [...plant.strings.keys()].entries()) {
      const jitter = (size) => 1 + size * Math.sin((((elapsed / 1000) % 9973) + at + 1000 * size) ** 2);
      const { voltage = 1, current = 1, sensor = 1, state, values } = change(string, elapsed) ?? {};
      const sample = readingOf({
        string,
        time: START + elapsed,
        voltage: 0.985 * vmp * voltage * jitter(0.003),
        current: 0.98 * imp * current * jitter(0.004),
        irradiance: hasSensors ? irradiance * sensor : null,
        moduleTemp: hasSensors ? moduleTemp : null,
        ...values,
      });
      observations.push({ sample, inverterState: state });
    }
  }
  return observations;
}

/** A change to one string, or with null to all. */
export const on = (string, from, to, change) => (own, elapsed) =>
  (string ?? own) === own && elapsed >= from && elapsed < to ? change : null;
