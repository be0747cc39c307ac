import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { onFirstFiles } from '../../local/runner/first-files.ts';
import { localJob, runJob } from '../../local/runner/local-job.ts';
import { designFeatures } from '../../shared/train/training-flow.ts';
import { blobfit } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';

const FIRST_BYTES = 40_000;
const RAGGED = '1,2,3,4,5\n';

const csv = (from, count, note = (n) => `"row\n${(n * 7919) % 10_007}"`) =>
  `n,note,y\n${Array.from({ length: count }, (_, row) => `${from + row},${note(from + row)},${row % 2}\n`).join('')}`;
const STAGES = 'stages: [{ VectorAssembler: { inputCols: [n], outputCol: features } }, LogisticRegression]';

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** How many rows were planned in the end. */
async function readFirst(files, more = '') {
  const file = { path: 'p.yaml', text: `label: y\n${STAGES}\n${more}` };
  const job = await localJob(file, { data: folderOf(files) }, { testing: false });
  const run = (part) =>
    runJob(
      part,
      () => {},
      async ({ context: { work }, drive }, refs) => {
        const { plan } = await work.get((await drive(designFeatures(refs))).design);
        return (await work.get(plan)).rows.train;
      },
    );
  return onFirstFiles(job, run, () => true, FIRST_BYTES);
}

const parts = Object.fromEntries(
  Array.from({ length: 20 }, (_, i) => [`${100 + i}.csv`, csv(i * 1000, 1000)]),
);

test('a small input is read whole', async () => {
  expect(await readFirst({ 'a.csv': csv(0, 100), 'b.csv': csv(100, 100) })).toEqual({ result: 200 });
});

test.each([
  ['a folder', { ...parts, 'z.csv': csv(0, 9) + RAGGED }],
  ['one file', { 'a.csv': csv(0, 20_000) + RAGGED }],
  ['one gzipped file', { 'a.csv.gz': gzipSync(csv(0, 20_000) + RAGGED) }],
])('of %s only the first rows are read', async (_, files) => {
  const { result, part } = await readFirst(files);
  expect(part.bytes).toBeLessThanOrEqual(FIRST_BYTES);
  expect(result).toBeGreaterThan(1000);
  expect(result).toBeLessThan(3000);
});

test('more is read until a filter passes rows, and all before none is said to', async () => {
  const { result, part } = await readFirst(parts, 'prepare: [{ filter: n > 5000 }]');
  expect(result).toBeGreaterThan(5000);
  expect(part.files).toBeLessThan(20);
  await expect(readFirst(parts, 'prepare: [{ filter: n < 0 }]')).rejects.toThrow('none of 20000 passes');
});

test('the command says on stderr that it read a part', async () => {
  const cwd = folderOf({
    'p.yaml': `label: y\n${STAGES}`,
    'a.csv': csv(0, 9000, () => 'x'.repeat(1000)) + RAGGED,
  });
  const { stdout, stderr } = await blobfit(['preview', 'p.yaml', '--data', 'a.csv', '--json'], { cwd });
  expect(JSON.parse(stdout)).toHaveLength(5);
  expect(stderr).toContain('read only the first part of the data: about 8 of 8.7 MiB');
});
