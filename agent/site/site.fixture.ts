import { stringify } from 'yaml';
import { DATASHEET, NOON } from '../../models/module.fixture.ts';
import { parseSite } from './read-site.ts';

/** A site file for strings of ten made-up modules. */
export function siteFile(strings = { s1: {} }, rest = {}) {
  return stringify({
    site: { name: 'Test field', timezone: 'UTC' },
    modules: { m: DATASHEET },
    strings: Object.fromEntries(Object.entries(strings).map(([id, own]) => [id, { module: 'm', series: 10, ...own }])),
    ...rest,
  });
}

export const testSite = (strings, rest) => parseSite(siteFile(strings, rest), 'site.yaml');

const COMMON = { time: Date.UTC(2026, 5, 1, 12), string: 's1', label: null, ...NOON };

export const readingOf = (values) => ({ kind: 'reading', ...COMMON, ambientTemp: null, windSpeed: null, ...values });
export const sweepOf = (points, values) => ({ kind: 'curve', id: 'c1', ...COMMON, points, ...values });
