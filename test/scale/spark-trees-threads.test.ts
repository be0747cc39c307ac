// Enough rows for threads to share the kernel calls, which the common check's are not.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readModel } from '../../local/runner/model-folder.ts';
import { writeRows } from '../learners/common.ts';
import { taskRows } from '../learners/task-data.ts';
import { blobfitJson } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';

test.each([
  ['GBTClassifier', 'classification', { subsamplingRate: 0.8 }],
  ['RandomForestRegressor', 'regression', { weightCol: 'w' }],
])('%s is identical on any threads', async (type, task, params) => {
  const padding = 'x'.repeat(70);
  const data = writeRows(taskRows(task, 60_001).map((row) => ({ ...row, padding })));
  const cwd = scratchFolder();
  const stages = [{ RFormula: { formula: 'y ~ a + b + kind' } }, { [type]: params }];
  writeFileSync(join(cwd, 'p.yaml'), JSON.stringify({ split: 'none', stages }));
  const fitOn = async (threads) => {
    await blobfitJson(['train', 'p.yaml', '--data', data, '--out', threads], {
      cwd,
      env: { BLOBFIT_THREADS: threads },
    });
    const { learner, summary } = await readModel(join(cwd, threads));
    return [learner, summary.objective];
  };
  expect(await fitOn('3')).toEqual(await fitOn('1'));
});
