import { driftWarnings } from '../data/profile/drift.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { BlobConflict } from '../engine/storage/blob-store.ts';
import { UserError, type Warning } from '../errors.ts';
import { unseenWarnings } from '../stages/unseen.ts';
import type { EvaluationsByName } from '../tasks/task-training.ts';
import { counted } from '../words.ts';
import type { Scoring } from './bind.ts';
import { predictorOf } from './bind.ts';
import { contentType, lastBlock } from './blocks.ts';
import { OUTPUT_CONTAINER } from './job.ts';
import { unlabelledWarnings } from './labels.ts';
import type { ScoredRows } from './score-parts.ts';
import type { ScoringSummary } from './summary.ts';

interface Refs {
  scoring: Ref<Scoring>;
  scored: Ref<ScoredRows>;
  joined?: Ref<ScoredRows['footers']>;
  evaluations?: Ref<EvaluationsByName>;
}

/** Makes the output visible. Returns null if another write to its path has discarded the blocks. */
export async function commitOutput(refs: Refs, context: StepContext): Promise<Ref<ScoringSummary> | null> {
  const { work } = context;
  const key = `${refs.scoring}-committed`;
  if (await work.has(key)) return key;
  const [scoring, scored, joined, evaluations] = await Promise.all([
    work.get(refs.scoring),
    work.get(refs.scored),
    refs.joined ? work.get(refs.joined) : [],
    refs.evaluations && work.get(refs.evaluations),
  ]);
  const { model, output, names } = scoring;
  const warnings = [
    ...scoring.warnings,
    ...emptyLineWarnings(scoring, scored),
    ...scored.assumed,
    ...unseenWarnings(scored.unseen),
  ];
  const footers = [...scored.footers, ...joined].sort(([a], [b]) => a - b).map(([, footer]) => footer);
  if (!(await commitBlocks(scoring, await lastBlock(scoring, footers, warnings), context))) return null;

  const metrics = evaluations ? evaluations.labelled?.metrics : undefined;
  return work.put<ScoringSummary>(key, {
    output: `${OUTPUT_CONTAINER}/${output.path}`,
    rows: scored.rows,
    ...predictorOf(model).outputs.head,
    columns: names.added,
    metrics,
    warnings: [
      ...warnings,
      ...(model.profile ? driftWarnings(scored.drift, model.profile) : []),
      ...(scoring.label ? await unlabelledWarnings(model, scored.rows, metrics) : []),
    ],
  });
}

export function inputChanged(file: string): UserError {
  const message = `${file} was replaced or deleted before it was scored to the end, so nothing was written.`;
  return new UserError('source-changed', message, { file });
}

/**
 * The order keeps an older result from landing on a newer one. The input is still this run's after the output's
 * ETag was taken, so whatever a later upload's run writes makes the commit fail.
 */
async function commitBlocks(scoring: Scoring, last: Uint8Array | undefined, { storage }: StepContext) {
  const { file, output, parts } = scoring;
  const blobs = storage.container(OUTPUT_CONTAINER);
  if (last) await blobs.stageBlock(output.path, output.upload, parts, last);
  const ifMatch = (await blobs.stat(output.path))?.etag ?? null;
  if ((await storage.open(file.place).stat(file.path))?.etag !== file.etag)
    throw inputChanged(file.relativePath);
  try {
    const options = { ifMatch, contentType: contentType(scoring) };
    await blobs.commitBlocks(output.path, output.upload, last ? parts + 1 : parts, options);
    return true;
  } catch (error) {
    if (error instanceof BlobConflict) return false;
    throw error;
  }
}

function emptyLineWarnings({ file }: Scoring, { emptyLines }: ScoredRows): Warning[] {
  if (emptyLines === 0) return [];
  const message = `${file.relativePath} has ${counted(emptyLines, 'line')} without any value, which the output leaves out. In a row of nulls, write one as "".`;
  return [{ code: 'empty-rows', message }];
}
