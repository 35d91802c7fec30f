// Boxes and central sites are upgraded one by one. What the first release demands of its peers is written out here,
// and never follows the present schemas.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { parseSite } from '../agent/site/read-site.ts';
import { openStore } from '../agent/store/store.fixture.ts';
import { contentAfter } from '../agent/sync/batches.ts';
import { PROTOCOL_VERSIONS, STREAMS } from '../api/sync/protocol.ts';
import { readTrainedDayModel, readTrainedModels, SHIPPED_BUNDLE } from '../models/bundle/read-bundle.ts';
import { writeBundle } from '../models/bundle/write-bundle.ts';
import { scratchFolder } from '../testing/scratch.ts';
import { importInto, READINGS, WRONG_SITE_FILE } from './stored-plant.fixture.ts';

const [time, figure] = [z.iso.datetime(), z.number().nullable()];
const releasedIncident = z.object({
  id: z.string().min(1).max(100),
  string: z.string().nullable(),
  strings: z.array(z.string()),
  device: z.string().nullable(),
  verdict: z.string().min(1),
  started: time,
  opened: time,
  closed: time.nullable(),
  severity: z.enum(['critical', 'major', 'minor']),
  reason: z.string(),
  extent: z.string().nullable(),
  check: z.string(),
  evidence: z.object({
    samples: z.number(),
    lastSeen: time,
    voltageLoss: figure,
    currentLoss: figure,
    confidence: figure,
  }),
  energyLost: figure,
  moneyLost: figure,
  currency: z.string().nullable(),
});
const RELEASED_COLUMNS =
  'ambientTemp clockUnset current irradiance label moduleTemp string time verdict voltage windSpeed';

test('a released central site takes what a box sends, and sees a withdrawn incident as closed', async () => {
  const store = openStore();
  const site = parseSite(WRONG_SITE_FILE, 'site.yaml');
  await importInto(store, READINGS, { site });
  await importInto(store, []);
  const { rows } = contentAfter(store, 'incidents', 0, 100);
  const seen = z.array(releasedIncident).parse(rows);
  expect(seen.filter((_, row) => rows[row].withdrawn)).toMatchObject([{ string: 's3', closed: expect.any(String) }]);
  expect(seen).toHaveLength(4);
  expect(
    Object.keys(contentAfter(store, 'readings', 0, 1).rows)
      .sort()
      .join(' '),
  ).toBe(RELEASED_COLUMNS);
  expect([PROTOCOL_VERSIONS[0], STREAMS.toSorted()]).toEqual([1, ['curves', 'incidents', 'labels', 'readings']]);
});

test('a released box takes the shipped bundle, and a newly written one', () => {
  const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'));
  const inputsOf = ({ models }) => Object.fromEntries(Object.entries(models).map(([name, { input }]) => [name, input]));
  const [released, written] = [
    manifestOf(join(import.meta.dirname, '../testing/version-1/bundle')),
    join(scratchFolder(), 'bundle'),
  ];
  writeBundle(written, {
    trainedOn: 'Simulation',
    seed: 1,
    models: readTrainedModels(),
    dayModel: readTrainedDayModel(),
  });
  for (const manifest of [SHIPPED_BUNDLE, written].map(manifestOf)) {
    const parts = Object.entries(manifest.models)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, { sha256, classes, elboThreshold }]) => [
        name,
        sha256,
        classes,
        ...(elboThreshold === undefined ? [] : [elboThreshold]),
      ]);
    const id = createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);
    expect([manifest.formatVersion, inputsOf(manifest), manifest.id]).toEqual([1, inputsOf(released), id]);
  }
});
