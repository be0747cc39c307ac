import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isFolder } from '../../local/runner/local-files.ts';
import { type LocalData, readPipeline } from '../../local/runner/local-job.ts';
import { writeModel } from '../../local/runner/model-folder.ts';
import { trainLocally } from '../../local/runner/train-locally.ts';
import { UserError } from '../../shared/errors.ts';
import { describeSummary } from '../terminal/describe.ts';
import { note, noteRemarks, print, printJson } from '../terminal/output.ts';
import { exitOnSignals, showProgress } from '../terminal/progress.ts';

export type TrainOptions = LocalData & { out: string; json?: boolean };

export async function train(pipeline: string, options: TrainOptions): Promise<void> {
  exitOnSignals();
  if (existsSync(options.out) && !isFolder(options.out))
    throw new UserError(
      'not-written',
      `${options.out} is a file, and a model is a folder. Choose another --out.`,
    );
  const { model, report } = await trainLocally(await readPipeline(pipeline), options, showProgress);
  await writeModel(options.out, model, report);
  if (options.json) printJson(model.summary);
  else print(describeSummary(model.summary));
  noteRemarks(model.summary);
  note(`Wrote ${join(options.out, 'model.json')} and ${join(options.out, 'report.html')}`);
}
