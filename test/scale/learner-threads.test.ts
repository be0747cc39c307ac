// The learners' common check that needs the built command.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect } from 'vitest';
import { readModel } from '../../local/runner/model-folder.ts';
import { THREADED_BYTES } from '../../local/runner/spare-threads.ts';
import { CASES, writeRows } from '../learners/common.ts';
import { blobfitJson } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';

const ROWS = 4000;

describe.each(CASES)('$title', ({ rows, pipeline, check }) => {
  check('threads', 'is the same on any threads', async () => {
    const padding = 'x'.repeat(THREADED_BYTES / ROWS);
    const data = writeRows(rows(ROWS).map((row) => ({ ...row, padding })));
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'p.yaml'), JSON.stringify(pipeline()));
    const [one, three] = await Promise.all(
      ['1', '3'].map(async (threads) => {
        const env = { BLOBFIT_THREADS: threads, BLOBFIT_SHARD_MB: '1' };
        await blobfitJson(['train', 'p.yaml', '--data', data, '--out', threads], { cwd, env });
        return readModel(join(cwd, threads));
      }),
    );
    expect(one.summary.shards).toBeGreaterThan(3);
    expect(three.learner).toEqual(one.learner);
  });
});
