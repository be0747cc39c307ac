import { Batch, Column, columnFromArray, fixedSizeList, float32, tableFromColumns } from '@uwdata/flechette';
import { expect, test } from 'vitest';
import { arrowToParquet, parquetToArrow } from '../../shared/data/formats/parquet/arrow.ts';
import { SHOP_MODEL, score } from '../batch/support.ts';

const [ROWS, SIZE] = [4200, 1024];

test('a row group of more numbers than a shard holds is scored in slices, each row by its own vector', async () => {
  const values = new Float32Array(ROWS * SIZE);
  const margins = Array.from({ length: ROWS }, (_, row) => ((row * 37) % 64) / 16 - 2);
  for (const [row, margin] of margins.entries()) values[(row + 1) * SIZE - 1] = margin;
  const validity = new Uint8Array(0);
  const type = fixedSizeList(float32(), SIZE);
  const children = [new Batch({ type: float32(), length: values.length, nullCount: 0, validity, values })];
  const features = new Column([new Batch({ type, length: ROWS, nullCount: 0, validity, children })]);
  const paid = columnFromArray(margins.map((margin) => Number(margin > 0)));
  const file = arrowToParquet(tableFromColumns({ features, paid }));
  const model = {
    ...SHOP_MODEL,
    inputs: [{ name: 'features', type: 'vector', size: SIZE }],
    derive: [],
    stages: [],
    learner: {
      type: 'LogisticRegression',
      state: {
        ...SHOP_MODEL.learner.state,
        numFeatures: SIZE,
        features: [SIZE - 1],
        coefficients: [[1]],
        intercepts: [0],
      },
    },
  };

  const { bytes, rows, metrics } = await score(file, { model, path: 'in.parquet' });
  expect({ rows, accuracy: metrics.accuracy }).toEqual({ rows: ROWS, accuracy: 1 });
  const chances = [...parquetToArrow('', bytes).getChild('probability_yes')];
  expect(chances).toEqual(margins.map((margin) => expect.closeTo(1 / (1 + Math.exp(-margin)), 12)));
});
