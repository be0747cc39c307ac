// With so little memory, a small row group is as much too large as one of 10M rows is by default.
import { expect, onTestFinished, test } from 'vitest';
import { parquetToArrow } from '../../shared/data/formats/parquet/arrow.ts';
import { openParquet } from '../../shared/data/formats/parquet/open.ts';
import { bytesSource } from '../../shared/engine/storage/blob-store.ts';
import { pagedFile, pagedRows } from '../data/formats/parquet/paged-file.ts';
import { eventually, startApp } from '../support/app.ts';
import { faultFree } from '../support/in-process.ts';

const ROWS = pagedRows(3000, 600);
const PIPELINE = 'label: y\nstages: [LogisticRegression: { regParam: 0.01 }]';

test('a row group is trained on and scored in slices, with the result that it has whole', async () => {
  const file = pagedFile(ROWS, { codec: 'ZSTD', pageRows: 100 });
  const [app, whole] = await Promise.all([
    startApp({ env: { BLOBFIT_MEMORY_MB: '4' } }),
    faultFree({ pipeline: PIPELINE, files: { 'a.parquet': file } }),
  ]);
  onTestFinished(() => app.stop());
  await app.upload('data/tall/a.parquet', file);
  await app.upload('pipelines/tall.yaml', PIPELINE);
  const { summary } = await app.finished('tall-train-1');
  expect([whole.summary.shards, summary.shards]).toEqual([1, 4]);
  expect(summary.rows).toEqual(whole.summary.rows);
  expect(summary.objective).toBeCloseTo(whole.summary.objective, 9);
  expect(summary.metrics.test.confusion).toEqual(whole.summary.metrics.test.confusion);
  expect(summary.metrics.test.logLoss).toBeCloseTo(whole.summary.metrics.test.logLoss, 7);

  await app.upload('score/tall/a.parquet', file);
  const scoring = async () => (await app.runs('tall')).find(({ kind }) => kind === 'score')?.id;
  expect(await app.finished(await eventually('a scoring run', scoring))).toMatchObject({
    status: 'succeeded',
  });
  const output = await app.download('predictions/tall/a.parquet');
  expect((await openParquet(bytesSource('out', output))).rowGroups).toMatchObject([{ rows: ROWS.length }]);
  const { predictions } = (await app.predict('tall', ROWS)).body;
  const scored = parquetToArrow('out', output).toArray();
  expect(scored.map(({ probability_0: _, ...row }) => row)).toEqual(
    ROWS.map((row, at) => ({
      ...row,
      prediction: predictions[at].prediction,
      probability_1: predictions[at].probability[1],
    })),
  );
});
