// A database with slots, spells, a checkpoint, a repair and a reset, whose readings are nearly all pruned. Every later
// release must open it whole, so testing/version-2 is never regenerated. Its plant is simulated.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startTestAgent } from '../agent/agent.fixture.ts';
import { readSite } from '../agent/site/read-site.ts';
import { ALL_TIME } from '../agent/store/sample-rows.ts';
import { openStore } from '../agent/store/store.fixture.ts';
import { sum } from '../models/numeric.ts';
import { scratchFolder } from '../testing/scratch.ts';
import { at, between, importInto } from './stored-plant.fixture.ts';

const fixture = (name) => join(import.meta.dirname, '../testing/version-2', name);
const site = readSite(fixture('site.yaml'));
const OUTAGE = { id: '2f76c6b015f8', string: 's4', verdict: 'outage', closed: expect.any(String) };
const SHORT = { id: 'f21c7f7e1f17', string: 's1', verdict: 'short_circuit', closed: '2025-05-08T11:12:00.000Z' };

function openFixture() {
  const dataFolder = scratchFolder();
  cpSync(fixture('stringwatch.db'), join(dataFolder, 'stringwatch.db'));
  return { dataFolder, store: openStore(dataFolder) };
}

test('a version 2 database keeps its samples, slots and incidents, and its repair can be undone', async () => {
  const { dataFolder, store } = openFixture();
  await importInto(store, [], { site });
  const agent = await startTestAgent(site, { dataFolder });
  expect(await agent.get('/api/incidents')).toMatchObject([SHORT, OUTAGE]);
  expect(await agent.text('/api/export?kind=readings')).toBe(readFileSync(fixture('readings.csv'), 'utf8'));
  expect(sum(store.slots.within(ALL_TIME).map(({ readings }) => readings))).toBe(1816);
  expect(store.deeds.resets()).toMatchObject([{ string: 's1' }]);
  await agent.post('/api/labels/undo', { id: store.labels.all()[0].id });
  expect(await agent.get('/api/incidents')).toMatchObject([{ ...SHORT, closed: null }, OUTAGE]);
});

// A change to the day stage's state that fails here needs a new METHOD in diagnosis/day-judge.ts.
test.for([
  ['later days go on from its checkpoint', [9, 11]],
  ['an earlier day has all judged again from its slots and spells', [2, 3]],
])('%s', async ([, [from, to]]) => {
  const { store } = openFixture();
  await importInto(store, between(at(from), at(to)), { site });
  const incidents = store.incidents.all().sort((a, b) => a.opened.localeCompare(b.opened));
  expect(incidents.filter(({ withdrawn }) => !withdrawn)).toMatchObject([OUTAGE, SHORT]);
});
