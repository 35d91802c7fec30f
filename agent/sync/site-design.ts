import type { SiteDesign } from '../../api/sync/site-design.ts';
import type { Site } from '../site/site.ts';

export function designOf({ name, timezone, strings }: Site): SiteDesign {
  const designs = [...strings.values()].map(({ id, twin }) => ({ id, ...twin.design }));
  const datasheets = [...new Set(designs.map(({ module }) => module))];
  return {
    site: { name, timezone },
    modules: Object.fromEntries(datasheets.map((datasheet, index) => [`m${index + 1}`, datasheet])),
    strings: Object.fromEntries(
      designs.map(({ id, module, series, parallel }) => [
        id,
        { module: `m${datasheets.indexOf(module) + 1}`, series, parallel },
      ]),
    ),
  };
}
