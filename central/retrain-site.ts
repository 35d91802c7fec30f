import { createWriteStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Label } from '../api/schemas/label.ts';
import { type RetrainingOutcome, runRetraining } from '../api/service/retraining.ts';
import type { Subcommand } from '../api/service/subcommand.ts';
import { unpackBundle, verifyBundle } from '../api/sync/signed-bundle.ts';
import type { SiteDesign } from '../api/sync/site-design.ts';
import { withUniqueIds } from '../firmware-bridge/files/unique-ids.ts';
import { nativeCsv } from '../firmware-bridge/files/write-native-csv.ts';
import type { Curve, Sample } from '../firmware-bridge/samples.ts';
import { MANIFEST_FILE } from '../models/bundle/manifest.ts';
import { DAY } from '../models/time.ts';
import type { Storage } from './storage/storage.ts';
import type { BatchSummary } from './storage/uploads.ts';

/** Of unlabelled samples, so much of each agent's last data is used. */
const RECENT = 14 * DAY;

function worthReading(batches: BatchSummary[], labels: Label[]): BatchSummary[] {
  const newest = batches.reduce((latest, batch) => Math.max(latest, batch.latest), 0);
  const spans = labels.flatMap(({ spans: own, undone }) => (undone ? [] : own));
  return batches.filter(
    ({ labelled, earliest, latest }) =>
      labelled > 0 || latest > newest - RECENT || spans.some(({ from, to }) => from <= latest && to >= earliest),
  );
}

/** The agents of a site may use the same names, so each gets a prefix. */
function* renamed(samples: Iterable<Sample>, prefix: string, known: object): Generator<Sample> {
  for (const sample of samples)
    if (Object.hasOwn(known, sample.string)) yield { ...sample, string: prefix + sample.string };
}

/** Writes a site file and CSV files into `folder`, and gives the arguments of `retrain`. */
async function writeTrainingFiles(
  { agents, uploads, rollout }: Storage,
  site: string,
  folder: string,
): Promise<string[]> {
  const whole: SiteDesign = { site: { name: site, timezone: 'UTC' }, modules: {}, strings: {} };
  const files: string[] = [];
  for (const [index, { name, design: text }] of (await agents.ofSite(site)).entries()) {
    const { modules = {}, strings = {}, site: own }: Partial<SiteDesign> = JSON.parse(text ?? '{}');
    const prefix = `a${index + 1}-`;
    whole.site.timezone = own?.timezone ?? whole.site.timezone;
    for (const [id, module] of Object.entries(modules)) whole.modules[prefix + id] = module;
    for (const [id, string] of Object.entries(strings))
      whole.strings[prefix + id] = { ...string, module: prefix + string?.module };
    const labels = await uploads.labels(name);
    for (const kind of ['readings', 'curves'] as const) {
      const path = join(folder, `${prefix}${kind}.csv`);
      files.push(path);
      await uploads.withSamples(
        name,
        kind,
        (batches) => worthReading(batches, labels),
        (samples) => {
          const known = renamed(samples, prefix, strings);
          return pipeline(
            nativeCsv(kind, kind === 'curves' ? withUniqueIds(known as Iterable<Curve>) : known),
            createWriteStream(path),
          );
        },
      );
    }
  }
  writeFileSync(join(folder, 'site.yaml'), JSON.stringify(whole));
  const current = (await rollout.bundles(site)).find(({ stage }) => stage !== 'halted');
  const signed = current && (await rollout.signed(site, current.id));
  if (signed) unpackBundle(verifyBundle(signed, await rollout.publicKey()), join(folder, 'current'));
  return [
    `--config=${join(folder, 'site.yaml')}`,
    ...(signed ? [`--models=${join(folder, 'current')}`] : []),
    ...files,
  ];
}

/** Retrains a site's models, and puts them on trial if they pass. It is safe to repeat. */
export async function retrainSite(
  storage: Storage,
  site: string,
  run: Subcommand,
  signal: AbortSignal,
): Promise<RetrainingOutcome | null> {
  const { retrainings, rollout } = storage;
  if (!(await retrainings.isWaiting(site))) return null;
  const answered = await retrainings.start(site);
  const folder = mkdtempSync(join(tmpdir(), 'stringwatch-retrain-'));
  try {
    const out = join(folder, 'candidate');
    const outcome = await runRetraining(run, await writeTrainingFiles(storage, site, folder), out, {
      signal,
      memoryLimit: 2048,
    });
    if (outcome.promoted)
      await rollout.publish(site, JSON.parse(readFileSync(join(out, MANIFEST_FILE), 'utf8')).id, out);
    await retrainings.finish(site, answered, outcome);
    return outcome;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
