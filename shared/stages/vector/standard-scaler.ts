import type { VectorColumn } from '../../data/table/column.ts';
import { denseVector, type StoredVector, storeVector } from '../../data/table/stored-vector.ts';
import { layoutOf, rescaled } from '../column-info.ts';
import { defineStage } from '../definition.ts';
import { linkPairs } from '../params.ts';
import { expectFinite, momentsLearner } from './moments.ts';
import { compileRescale, multiply } from './rescale.ts';

interface State {
  mean: StoredVector;
  std: StoredVector;
}

const UNFITTED = storeVector(0, []);

export const standardScaler = defineStage({
  params: ({ z, oneColumn }) =>
    z.strictObject({
      ...oneColumn,
      withMean: z.boolean().default(false),
      withStd: z.boolean().default(true),
    }),
  links: (params, state?: State) =>
    linkPairs(params, (input) => {
      layoutOf(input, state?.std.size);
      const { mean = UNFITTED, std = UNFITTED } = state ?? {};
      const factors = denseVector(std).map((deviation) => (params.withStd ? deviation && 1 / deviation : 1));
      const scale = params.withMean
        ? compileRescale(denseVector(mean), factors, new Float64Array(mean.size))
        : (vector: VectorColumn) => multiply(vector, factors);
      return { output: rescaled(input), apply: ([vector]: VectorColumn[]) => scale(vector) };
    }),
  estimator: (_, [input]) =>
    momentsLearner(input, ({ rows, features: indices, means, squares }, size): State => {
      const deviations = squares.map((sum) => Math.sqrt(sum / Math.max(1, rows - 1)));
      expectFinite(deviations, indices, input);
      return { mean: storeVector(size, means, { indices }), std: storeVector(size, deviations, { indices }) };
    }),
});
