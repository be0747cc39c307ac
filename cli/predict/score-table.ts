import { withLocalRun } from '../../local/runner/local-run.ts';
import { OUTPUT_CONTAINER, type OutputChoice, storeScoringJob } from '../../shared/batch/job.ts';
import { scoreFile } from '../../shared/batch/scoring-flow.ts';
import type { ScoringSummary } from '../../shared/batch/summary.ts';
import { MIB } from '../../shared/limits.ts';
import type { Model } from '../../shared/model/model.ts';
import { showProgress } from '../terminal/progress.ts';
import type { Destination } from './destination.ts';
import type { Input } from './input.ts';

const COPIED_BYTES = 4 * MIB;

/** Drives the app's scoring workflow over a file. Nothing is passed on until all is scored. */
export function scoreTable(
  model: Model,
  { file }: Input,
  choice: OutputChoice,
  destination: Destination,
): Promise<ScoringSummary> {
  return withLocalRun(file.size, showProgress, async ({ context, drive }) => {
    const output = { ...choice, path: 'scored', upload: 'local' };
    const summary = await drive(scoreFile(await storeScoringJob({ model, file, output }, context)));
    const blobs = context.storage.container(OUTPUT_CONTAINER);
    for await (const { path, etag, size } of blobs.list(output.path)) {
      for (let at = 0; at < size; at += COPIED_BYTES)
        await destination.write(await blobs.readRange(path, etag, at, at + COPIED_BYTES));
    }
    return context.work.get(summary);
  });
}
