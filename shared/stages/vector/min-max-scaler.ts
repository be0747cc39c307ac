import type { VectorColumn } from '../../data/table/column.ts';
import { denseVector, type StoredVector, storeVector } from '../../data/table/stored-vector.ts';
import { layoutOf, rescaled } from '../column-info.ts';
import { defineStage } from '../definition.ts';
import { linkPairs } from '../params.ts';
import { expectFinite, momentsLearner } from './moments.ts';
import { compileRescale } from './rescale.ts';

interface State {
  originalMin: StoredVector;
  originalMax: StoredVector;
}

const UNFITTED = storeVector(0, []);

export const minMaxScaler = defineStage({
  params: ({ z, oneColumn }) =>
    z
      .strictObject({ ...oneColumn, min: z.number().default(0), max: z.number().default(1) })
      .refine(({ min, max }) => min < max, { path: ['max'], message: 'max must be above min' }),
  links: (params, state?: State) =>
    linkPairs(params, (input) => {
      layoutOf(input, state?.originalMin.size);
      const { min, max } = params;
      const lows = denseVector(state?.originalMin ?? UNFITTED);
      const highs = denseVector(state?.originalMax ?? UNFITTED);
      const factors = highs.map((high, i) => (high === lows[i] ? 0 : (max - min) / (high - lows[i])));
      const bases = factors.map((factor) => (factor === 0 ? (min + max) / 2 : min));
      const scale = compileRescale(lows, factors, bases);
      return { output: rescaled(input), apply: ([vector]: VectorColumn[]) => scale(vector) };
    }),
  estimator: (_, [input]) =>
    momentsLearner(input, ({ features: indices, mins, maxes }, size): State => {
      const ranges = maxes.map((max, place) => max - mins[place]);
      expectFinite(ranges, indices, input);
      return {
        originalMin: storeVector(size, mins, { indices }),
        originalMax: storeVector(size, maxes, { indices }),
      };
    }),
});
