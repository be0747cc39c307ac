import type { VectorColumn } from '../../data/table/column.ts';
import { denseVector, type StoredVector, storeVector } from '../../data/table/stored-vector.ts';
import { layoutOf, rescaled } from '../column-info.ts';
import { defineStage, type Learner } from '../definition.ts';
import { linkPairs } from '../params.ts';
import { multiply } from './rescale.ts';
import { usedFeatures } from './used-features.ts';

/** Only `idf` is applied; Spark 2 saved nothing else. */
interface State {
  idf: StoredVector;
  docFreq?: StoredVector;
  numDocs?: number;
}

interface Frequencies {
  rows: number;
  features: Int32Array;
  /** Rows in which each of `features` is positive. */
  counts: Float64Array;
}

export const idf = defineStage({
  params: ({ z, oneColumn }) => z.strictObject({ ...oneColumn, minDocFreq: z.int().min(0).default(0) }),
  links: (params, state?: State) =>
    linkPairs(params, (input) => {
      layoutOf(input, state?.idf.size);
      const weights = state ? denseVector(state.idf) : new Float64Array(0);
      return { output: rescaled(input), apply: ([vector]: VectorColumn[]) => multiply(vector, weights) };
    }),
  estimator({ minDocFreq }, [input]): Learner<State, Frequencies> {
    const { size } = layoutOf(input);
    return {
      summarize([{ indices, values }]: VectorColumn[], { rows }) {
        const { features, placeOf } = usedFeatures(size, [indices]);
        const counts = new Float64Array(features.length);
        for (let at = 0; at < indices.length; at++) if (values[at] > 0) counts[placeOf[indices[at]]]++;
        return { rows, features, counts };
      },
      merge(parts) {
        const lists = parts.map((part) => part.features);
        const { features, placeOf } = usedFeatures(size, lists);
        const counts = new Float64Array(features.length);
        for (const part of parts) {
          for (let i = 0; i < part.counts.length; i++) counts[placeOf[part.features[i]]] += part.counts[i];
        }
        return { rows: parts.reduce((rows, part) => rows + part.rows, 0), features, counts };
      },
      finish({ rows, features: indices, counts }) {
        const weigh = (count: number) => (count >= minDocFreq ? Math.log((rows + 1) / (count + 1)) : 0);
        const counted = counts.map((count) => (count >= minDocFreq ? count : 0));
        const idf = storeVector(size, counts.map(weigh), { indices, fill: weigh(0) });
        return { state: { idf, docFreq: storeVector(size, counted, { indices }), numDocs: rows } };
      },
    };
  },
});
