// Recognizes a model that was trained before, so that it is not published twice and does not undo a rollback.

import { digest } from '../../engine/flow/digest.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { ignoreUserError } from '../../errors.ts';
import type { Model } from '../../model/model.ts';
import { parsePipeline } from '../../pipeline/spec/parse-pipeline.ts';
import { metricValue } from '../../tasks/metric.ts';
import { taskOf } from '../../tasks/registry.ts';
import { parseRunId } from '../run-id.ts';
import {
  type ModelIndex,
  publishedVersions,
  rolledBackVersions,
  type VersionEntry,
  versionPath,
} from './model-index.ts';
import { readLiveUnlessUnusable, readVersion } from './versions.ts';

/** Of the versions that were rolled back, this many of the latest are read. */
const MOST_READ = 5;
/** Of the training loss, or of 1 if that is more. Other shard sizes or memory limits move it by far less. */
const ROUNDING = 1e-6;

/**
 * The version that the pipeline's last run published, if the same pipeline file has given it again from the same data.
 * There is none while it or the live version is damaged, so that training repairs either.
 */
export async function findIdenticalVersion(
  storage: Storage,
  index: ModelIndex,
  model: Model,
): Promise<VersionEntry | undefined> {
  const { name } = model;
  const last = publishedVersions(index)
    .filter(({ origin }) => parseRunId(origin)?.kind === 'train')
    .sort((a, b) => (a.inputsTakenAt < b.inputsTakenAt ? -1 : 1))
    .at(-1);
  const earlier = last && (await readVersion(storage, name, last).catch(ignoreUserError));
  if (!earlier || earlier.provenance?.pipeline !== model.provenance?.pipeline) return undefined;
  // An upgrade may read the same files more rightly, and then the run must be able to say so.
  const isRepeat = haveSameFiles(model, earlier) && differOnlyInRounding(model, earlier);
  if (!isRepeat && !haveLearntAlike(model, earlier)) return undefined;
  const hasReport = await storage.container('models').stat(versionPath(name, last.version, 'report.html'));
  const needsNoRepair =
    index.live === null ||
    index.live === last.version ||
    (await readLiveUnlessUnusable(storage, name, index));
  return hasReport && needsNoRepair ? last : undefined;
}

export function whyNotLive(index: ModelIndex, entry: VersionEntry): string | undefined {
  if (index.live === entry.version) return undefined;
  if (rolledBackVersions(index).includes(entry.version)) return rollbackStands(entry);
  return entry.held ?? `Version ${index.live} has taken its place. Promote it to serve it again.`;
}

/** Holds a model that is a rolled-back version again, even from files that were renamed or reordered. */
export async function rollbackHold(
  storage: Storage,
  index: ModelIndex,
  model: Model,
): Promise<string | undefined> {
  const versions = rolledBackVersions(index);
  const undone = publishedVersions(index).filter(({ version }) => versions.includes(version));
  for (const entry of undone.slice(-MOST_READ).reverse()) {
    const earlier = await readVersion(storage, model.name, entry).catch(ignoreUserError);
    if (!earlier || pipelineOf(earlier) !== pipelineOf(model)) continue;
    if (haveSameRows(model, earlier) || haveSameFiles(model, earlier) || haveLearntAlike(model, earlier))
      return rollbackStands(entry);
  }
  return undefined;
}

function rollbackStands({ version }: VersionEntry): string {
  return `Version ${version} was rolled back, and neither the pipeline nor the data have changed. Promote it to serve it anyway.`;
}

/** Whether the two are from the same pipeline and rows, and so differ only in how the split fell. */
export function differOnlyInSplit(a: Model, b: Model): boolean {
  const hasTestFiles = a.provenance?.files.some(({ role }) => role === 'test');
  return !hasTestFiles && haveSameRows(a, b) && pipelineOf(a) === pipelineOf(b);
}

/** The same for files that differ only in comments and layout. */
function pipelineOf({ provenance }: Model): string | undefined {
  try {
    return provenance && digest(parsePipeline({ path: 'pipeline.yaml', text: provenance.pipeline }));
  } catch (error) {
    return ignoreUserError(error);
  }
}

function haveSameRows(...models: [Model, Model]): boolean {
  const [a, b] = models.map(({ provenance }) => provenance?.rowsDigest);
  return a !== undefined && a === b;
}

function haveSameFiles(...models: [Model, Model]): boolean {
  const [a, b] = models.map(({ provenance }) => provenance && digest([provenance.files, provenance.tables]));
  return a !== undefined && a === b;
}

function differOnlyInRounding(...models: [Model, Model]): boolean {
  const [a, b] = models.map(({ inputs, target, summary }) => ({
    shape: digest([
      inputs.map(({ name, type }) => [name, type]),
      taskOf(target).describe(target),
      summary?.metrics.train.rows,
    ]),
    loss: metricValue(summary?.metrics.train, taskOf(target).loss) ?? Number.NaN,
  }));
  return a.shape === b.shape && Math.abs(a.loss - b.loss) <= ROUNDING * Math.max(1, a.loss);
}

/** Training is deterministic, so this knows the same bytes under a new ETag. */
function haveLearntAlike(...models: [Model, Model]): boolean {
  const [a, b] = models.map(({ inputs, derive, stages, learner, target, summary }) =>
    digest([
      inputs,
      derive,
      stages,
      learner,
      taskOf(target).labelNames(target),
      summary?.rows,
      summary?.metrics,
    ]),
  );
  return a === b;
}
