import { encodeTrainingRows } from '../../data/overlap/training-rows.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import { renderReport } from '../../report/render.ts';
import type { Draft } from '../../train/assemble.ts';
import type { Job } from '../../train/job.ts';
import { readIndexUnlessUnusable } from '../registry/model-index.ts';
import { promotionVerdict } from '../registry/promotion.ts';
import { publish } from '../registry/publish.ts';
import { findIdenticalVersion, whyNotLive } from '../registry/same-inputs.ts';
import { deleteTurn, nextTurn } from './end-run.ts';
import type { RunContext } from './run-context.ts';
import { isOver, type RunRecord } from './run-record.ts';
import { RunStore } from './run-store.ts';

/** Says whether it is done: pruning a large cache takes several calls. */
export async function publishRun(
  refs: { job: Ref<Job>; draft: Ref<Draft> },
  context: RunContext,
): Promise<boolean> {
  const { storage, work, cache, run } = context;
  const runs = new RunStore(storage);
  const [job, draft, record] = await Promise.all([work.get(refs.job), work.get(refs.draft), runs.get(run)]);
  const outcome = await publishIfChanged(job, draft, record?.startedAt ?? draft.model.createdAt, context);

  // Before the run ends, since the pipeline's next run waits for that and then counts on what it finds.
  const used = new Set(draft.cacheKeys);
  const unused = await nextTurn(cache, (key) => [key, ...foldersOf(key)].some((part) => used.has(part)));
  // If another attempt of this step has ended the run, the listing may already hold the next run's shards.
  const current = await runs.get(run);
  if (!current || isOver(current)) return true;
  if (!(await deleteTurn(cache, unused))) return false;
  await runs.end(run, { status: 'succeeded', summary: draft.model.summary, ...outcome });
  return true;
}

async function publishIfChanged(
  job: Job,
  draft: Draft,
  inputsTakenAt: string,
  { storage, work, run, pipeline: name }: RunContext,
): Promise<Pick<RunRecord, 'version' | 'held' | 'comparison' | 'unchanged'>> {
  const { model, heldOut, overlap } = draft;
  const index = await readIndexUnlessUnusable(storage, name);
  // An earlier attempt of this step may have begun to publish.
  const hasBegun = index?.versions.some(
    (entry) => entry.origin === run && entry.inputsTakenAt === inputsTakenAt,
  );
  const identical = index && !hasBegun && (await findIdenticalVersion(storage, index, model));
  if (identical) return { version: identical.version, held: whyNotLive(index, identical), unchanged: true };

  const earlier = job.live &&
    overlap && { version: job.live.version, rows: await work.get(job.live.rows), overlap };
  const { version, held, comparison } = await publish(storage, {
    name,
    origin: run,
    inputsTakenAt,
    model,
    trainingRows: encodeTrainingRows(draft.trainingRows),
    report: ({ version, createdAt }, verdict) =>
      renderReport({ ...draft.report, ...verdict, name, version, trainedAt: createdAt }),
    judge: (live) => promotionVerdict(model, live, job.pipeline.promote, { heldOut, earlier }),
  });
  return { version, held, comparison };
}

function foldersOf(key: string): string[] {
  return Array.from(key.matchAll(/\//g), ({ index }) => key.slice(0, index + 1));
}
