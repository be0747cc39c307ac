import type { PipelineFile } from '../../shared/pipeline/spec/pipeline-store.ts';
import type { Draft } from '../../shared/train/assemble.ts';
import { trainModel } from '../../shared/train/training-flow.ts';
import { type LocalData, localJob, runJob } from './local-job.ts';
import type { OnProgress } from './local-run.ts';

const loadRenderer = () => import('../../shared/report/render.ts');

export async function trainLocally(
  pipeline: PipelineFile,
  data: LocalData,
  onProgress: OnProgress,
): Promise<{ model: Draft['model']; report: string }> {
  const follow: OnProgress = (step, progress) => {
    // The chart library loads while other threads have shards to go on with. A failure shows when it is needed.
    if (step === 'fit') loadRenderer().catch(() => {});
    onProgress(step, progress);
  };
  const { model, report } = await runJob(
    await localJob(pipeline, data),
    follow,
    async ({ context, drive }, refs) => context.work.get(await drive(trainModel(refs))),
  );
  const { renderReport } = await loadRenderer();
  return { model, report: await renderReport({ ...report, name: model.name, trainedAt: model.createdAt }) };
}
