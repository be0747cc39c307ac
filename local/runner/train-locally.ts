import { LEARNERS } from '../../shared/learners/registry.ts';
import type { PipelineFile } from '../../shared/pipeline/spec/pipeline-store.ts';
import type { Draft } from '../../shared/train/assemble.ts';
import { assemble, trainModel } from '../../shared/train/training-flow.ts';
import { type LocalData, localJob, runJob } from './local-job.ts';
import type { OnProgress } from './local-run.ts';
import { THREADED_SELECTION_BYTES } from './spare-threads.ts';

const loadRenderer = () => import('../../shared/report/render.ts');

export async function trainLocally(
  pipeline: PipelineFile,
  data: LocalData,
  onProgress: OnProgress,
): Promise<{ model: Draft['model']; report: string }> {
  // The chart library loads while the model is assembled. A failure shows when it is needed.
  const meanwhile = { step: assemble.name, start: () => void loadRenderer().catch(() => {}) };
  const local = await localJob(pipeline, data);
  const { model, report } = await runJob(
    local,
    onProgress,
    async ({ context, drive }, refs) => context.work.get(await drive(trainModel(refs), meanwhile)),
    LEARNERS[local.job.pipeline.learner.type].members && THREADED_SELECTION_BYTES,
  );
  const { renderReport } = await loadRenderer();
  return { model, report: await renderReport({ ...report, name: model.name, trainedAt: model.createdAt }) };
}
