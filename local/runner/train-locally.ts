import type { PipelineFile } from '../../shared/pipeline/spec/pipeline-store.ts';
import type { Draft } from '../../shared/train/assemble.ts';
import { assemble, trainModel } from '../../shared/train/training-flow.ts';
import { type LocalData, localJob, runJob } from './local-job.ts';
import type { OnProgress } from './local-run.ts';

const loadRenderer = () => import('../../shared/report/render.ts');

export async function trainLocally(
  pipeline: PipelineFile,
  data: LocalData,
  onProgress: OnProgress,
): Promise<{ model: Draft['model']; report: string }> {
  // The chart library loads while the model is assembled. A failure shows when it is needed.
  const meanwhile = { step: assemble.name, start: () => void loadRenderer().catch(() => {}) };
  const { model, report } = await runJob(
    await localJob(pipeline, data),
    onProgress,
    async ({ context, drive }, refs) => context.work.get(await drive(trainModel(refs), meanwhile)),
  );
  const { renderReport } = await loadRenderer();
  return { model, report: await renderReport({ ...report, name: model.name, trainedAt: model.createdAt }) };
}
