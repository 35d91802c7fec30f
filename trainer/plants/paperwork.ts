// What the owner of a simulated plant would tell Stringwatch: datasheets and string lengths, and nothing of the wiring.
import { stringify } from 'yaml';
import { Twin } from '../../models/physics/twin.ts';
import type { Plant, PlantString } from '../../models/plant-description.ts';
import type { PlantDesign } from './design.ts';

const NAME = 'Simulated plant';

/** The zone nearest to solar time. The sign in these names is the reverse of the offset's. */
function timezoneOf({ place }: PlantDesign): string {
  const hours = Math.round(place.longitude / 15);
  return hours === 0 ? 'UTC' : `Etc/GMT${hours > 0 ? '-' : '+'}${Math.abs(hours)}`;
}

export function plantOf(design: PlantDesign): Plant {
  const strings = design.strings.map(
    ({ id, module = design.module, series, parallel, orientation }): PlantString => ({
      id,
      twin: new Twin({ module, series, parallel }),
      source: null,
      voltageSource: null,
      weather: null,
      temperatureDevice: null,
      orientation: orientation ?? null,
      tracer: null,
      isolated: false,
    }),
  );
  return {
    name: NAME,
    timezone: timezoneOf(design),
    location: design.tellsPlace ? design.place : null,
    strings: new Map(strings.map((string) => [string.id, string])),
    devices: new Map(),
    energyPrice: null,
    currency: null,
  };
}

export function siteFileOf(design: PlantDesign): string {
  const modules = [...new Set(design.strings.map(({ module = design.module }) => module))];
  const strings = design.strings.map(({ id, module = design.module, series, parallel, orientation }) => [
    id,
    { module: `m${modules.indexOf(module) + 1}`, series, parallel, orientation },
  ]);
  return stringify({
    site: { name: NAME, timezone: timezoneOf(design), ...(design.tellsPlace && design.place) },
    modules: Object.fromEntries(modules.map((module, at) => [`m${at + 1}`, module])),
    strings: Object.fromEntries(strings),
  });
}
