// Migrates, or swaps bundles, until it is killed. Each line that it prints acknowledges one step.
import { writeSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { BundleShelf } from '../../agent/learning/bundle-shelf.ts';
import { migrate, versionOf } from '../../agent/store/migrations.ts';
import { readTrainedDayModel, readTrainedModels } from '../../models/bundle/read-bundle.ts';
import { writeBundle } from '../../models/bundle/write-bundle.ts';

const [work, path] = process.argv.slice(2);

if (work === 'migration') {
  const database = new Database(path);
  const rebuild =
    'CREATE TABLE rebuilt AS SELECT version + 1 AS version FROM marks; DROP TABLE marks; ALTER TABLE rebuilt RENAME TO marks';
  for (;;) {
    migrate(database, Array(versionOf(database) + 1).fill(rebuild));
    writeSync(1, `${versionOf(database)}\n`);
  }
}

const [shelf, models] = [new BundleShelf(path), readTrainedModels()];
for (let seed = Date.now(); ; seed++) {
  const staged = join(shelf.makeStaging(), 'bundle');
  // A class of its own gives each bundle another id.
  const cnn = { ...models.cnn, classes: [...models.cnn.classes.slice(0, -1), `class ${seed}`] };
  writeBundle(staged, { trainedOn: 'Simulation', seed, models: { ...models, cnn }, dayModel: readTrainedDayModel() });
  await shelf.install(staged);
  writeSync(1, `${seed}\n`);
}
