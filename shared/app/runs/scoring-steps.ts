import { inputChanged } from '../../batch/commit.ts';
import { type ScoringRefs, storeScoringJob } from '../../batch/job.ts';
import type { ScoringSummary } from '../../batch/summary.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import type { DataFile } from '../../engine/storage/storage.ts';
import { UserError } from '../../errors.ts';
import { modelIndex } from '../registry/model-index.ts';
import { findVersion, readVersion } from '../registry/versions.ts';
import { runId } from '../run-id.ts';
import { scoringRunName } from './request-scoring.ts';
import type { RunContext } from './run-context.ts';
import { isOver } from './run-record.ts';
import { RunStore } from './run-store.ts';
import { runOver } from './run-tracker.ts';

/** Pins the file and the model. The record holds the version, so that a second attempt takes the same one. */
export async function planScoring(_input: null, context: RunContext): Promise<ScoringRefs> {
  const { storage, pipeline, run } = context;
  const index = await modelIndex(storage, pipeline).read();
  const record = await new RunStore(storage).update(run, ({ startedAt, version }) => ({
    status: 'running',
    startedAt: startedAt ?? new Date().toISOString(),
    version: version ?? index?.live ?? undefined,
  }));
  if (isOver(record)) throw runOver();

  const path = record.trigger.slice('score/'.length);
  const relativePath = path.slice(pipeline.length + 1);
  if (record.version === undefined) {
    const message = `${relativePath} can't be scored, since no version of the model ${pipeline} is live. Train or promote one, then upload the file again.`;
    throw new UserError('no-model', message, { file: relativePath });
  }
  const blob = await storage.container('score').stat(path);
  if (!blob || runId(scoringRunName(pipeline, blob)) !== run) throw inputChanged(relativePath);

  const file: DataFile = { ...blob, place: { kind: 'container', container: 'score' }, relativePath };
  const model = await readVersion(storage, pipeline, findVersion(pipeline, index, record.version));
  return storeScoringJob({ model, file, output: { path, upload: run } }, context);
}

export async function endScoring(
  summary: Ref<ScoringSummary>,
  { storage, work, run }: RunContext,
): Promise<null> {
  await new RunStore(storage).end(run, { status: 'succeeded', scoring: await work.get(summary) });
  return null;
}
