import { NORMAL } from '../../models/classes.ts';
import { clamp } from '../../models/numeric.ts';
import type { ExportedModel, Method } from '../method.ts';
import { Random } from '../random.ts';
import { type Example, pooled } from './batches.ts';
import { fitSdgm, type Schedule, type Sources } from './fit.ts';
import { infer } from './infer.ts';
import { type Sdgm, untrainedSdgm, withMoreClasses } from './networks.ts';
import { presumeHealthy } from './presume-healthy.ts';
import {
  elboThresholdOf,
  exportSdgm,
  importSdgm,
  productArchitecture,
  type SdgmName,
  UNFAMILIAR_SHARE,
} from './product.ts';
import { replay } from './replay.ts';
import { ENOUGH_TO_HOLD_OUT, onAnotherDay, refuse, type SiteRows, splitSite } from './site-rows.ts';

const SCHEDULE: Omit<Schedule, 'steps' | 'warmUp'> = {
  labelledRows: 64,
  unlabelledRows: 32,
  learningRate: 0.005,
  alpha: 5,
  labelledWeight: 1,
};
/** One step for so many samples, within these limits. */
const STEPS = { samplesEach: 5, fewest: 1500, most: 10_000 };
const REPLAYED = { training: 12_000, heldOut: 3000 };
/** From scratch, this many healthy labels show what health is without the backlog's help. */
const ENOUGH_HEALTHY_LABELS = 10;

/** What the model to start from knows. */
interface Memory {
  model: Sdgm;
  training: Example[];
  heldOut: Float32Array[];
}

async function recall(name: SdgmName, base: ExportedModel, random: Random): Promise<Memory> {
  const model = importSdgm(name, base);
  const options = { normal: base.classes.indexOf(NORMAL), elboThreshold: base.elboThreshold ?? -Infinity };
  const training = await replay(model, { ...options, count: REPLAYED.training }, random);
  const heldOut = await replay(model, { ...options, count: REPLAYED.heldOut }, random);
  return { model, training, heldOut: heldOut.map(({ sample }) => sample) };
}

/** Unlabelled readings that no fault's labels speak for, and that the model to start from calls normal. */
async function healthyBacklog(
  site: SiteRows,
  base: Sdgm | undefined,
  normal: number,
  random: Random,
): Promise<Float32Array[]> {
  if (!base && (site.labelled.get(NORMAL)?.flat().length ?? 0) >= ENOUGH_HEALTHY_LABELS) return [];
  const faults = [...site.labelled].flatMap(([label, incidents]) => (label === NORMAL ? [] : [incidents.flat()]));
  const presumed = presumeHealthy(site.backlog, faults, random);
  const verdicts = base && (await infer(base, presumed));
  return presumed.filter((_, row) => !verdicts || verdicts[row].label === normal);
}

/** Faults, health and memory get equal shares of the labelled rows; within them, so does each class and incident. */
function sourcesOf(
  site: SiteRows,
  healthy: Float32Array[],
  remembered: Example[],
  classes: string[],
  random: Random,
): Sources {
  const noise = pooled(() => random.normal(), random);
  const varied = (sample: Float32Array): Float32Array => onAnotherDay(sample, noise(3), random);
  const drawerOf =
    ([name, incidents]: [string, Float32Array[][]]) =>
    (): Example => ({ sample: varied(random.pick(random.pick(incidents))), label: classes.indexOf(name) });
  const groups: [string, Float32Array[][]][] = [...site.labelled];
  if (healthy.length > 0) groups.push([NORMAL, [healthy]]);
  const shares = [
    groups.filter(([name]) => name !== NORMAL).map(drawerOf),
    groups.filter(([name]) => name === NORMAL).map(drawerOf),
    remembered.length > 0 ? [() => random.pick(remembered)] : [],
  ].filter((drawers) => drawers.length > 0);
  const labelled = (): Example => random.pick(random.pick(shares))();
  const backlogShare = Math.min(0.7, site.backlog.length / 500);
  return {
    labelled,
    unlabelled: () => (random.chance(backlogShare) ? varied(random.pick(site.backlog)) : labelled().sample),
  };
}

export const trainSdgm: Method = async (request) => {
  const { inputs, base, onProgress } = request;
  const name = request.model === 'sdgmBare' ? 'sdgmBare' : 'sdgm';
  const random = new Random(request.seed);
  const site = splitSite(request);
  const classes = [...new Set([...(base?.classes ?? [NORMAL]), ...[...site.labelled.keys()].sort()])];
  if (classes.length < 2) refuse('All labels are "normal". Label a few faults too, or train without --from-scratch.');

  const memory = base && (await recall(name, base, random));
  const healthy = await healthyBacklog(site, memory?.model, classes.indexOf(NORMAL), random);
  if (!memory && healthy.length === 0 && !site.labelled.has(NORMAL)) {
    refuse(
      'Nothing shows what a healthy string reads: no label is "normal", and no unlabelled reading stands apart from ' +
        'the faults. Add readings of healthy strings, or train without --from-scratch.',
    );
  }
  const start = memory
    ? withMoreClasses(memory.model, classes.length, random)
    : untrainedSdgm(productArchitecture(name, classes.length), random);
  const steps = Math.round(clamp(inputs.length / STEPS.samplesEach, STEPS.fewest, STEPS.most));
  const sources = sourcesOf(site, healthy, memory?.training ?? [], classes, random);
  const model = await fitSdgm(start, sources, { ...SCHEDULE, steps, warmUp: memory ? 0 : 0.2 }, random, onProgress);

  const hasHeldOut = site.heldOut.length >= ENOUGH_TO_HOLD_OUT;
  const familiar = [hasHeldOut ? site.heldOut : inputs, memory?.heldOut ?? []].filter((rows) => rows.length > 0);
  const elboThreshold = Math.min(...(await Promise.all(familiar.map((rows) => elboThresholdOf(model, rows)))));
  onProgress(1);
  const notes = [
    `It took ${steps} steps, ${memory ? 'and rehearsed readings generated by the model that it started from' : 'from random weights'}.`,
    healthy.length > 0 && `${healthy.length} unlabelled readings, unlike every labelled fault, were presumed healthy.`,
    `A reading is unfamiliar below an ELBO of ${elboThreshold} nats, as up to ${100 * UNFAMILIAR_SHARE} % of ` +
      (hasHeldOut
        ? `${site.heldOut.length} held-out readings are.`
        : 'the readings trained on are. Too few could be held out, so expect more new readings to be called unfamiliar.'),
  ].filter((note) => note !== false);
  return { onnx: exportSdgm(model), classes, elboThreshold, notes };
};
