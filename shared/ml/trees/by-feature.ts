import type { Examples } from '../examples.ts';

/** A sample's values other than 0. Those of feature `f` lie from `starts[f]` to `starts[f + 1]`. */
export interface ByFeature {
  rows: number;
  starts: Int32Array;
  values: Float64Array;
  /** Of each value's row. Empty unless they were asked for. */
  weights: Float64Array;
}

export function byFeature(
  sample: readonly Examples[],
  numFeatures: number,
  { weighs = false } = {},
): ByFeature {
  const starts = new Int32Array(numFeatures + 1);
  let rows = 0;
  for (const { features } of sample) {
    const { offsets, indices, values } = features;
    rows += offsets.length - 1;
    for (let at = offsets[0]; at < offsets[offsets.length - 1]; at++)
      if (values[at] !== 0) starts[indices[at] + 1]++;
  }
  for (let feature = 0; feature < numFeatures; feature++) starts[feature + 1] += starts[feature];

  const gathered = new Float64Array(starts[numFeatures]);
  const gatheredWeights = new Float64Array(weighs ? gathered.length : 0);
  const next = starts.slice();
  for (const { features, weights } of sample) {
    const { offsets, indices, values } = features;
    for (let row = 0; row < offsets.length - 1; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        if (values[at] === 0) continue;
        const place = next[indices[at]]++;
        gathered[place] = values[at];
        if (weighs) gatheredWeights[place] = weights?.[row] ?? 1;
      }
    }
  }
  return { rows, starts, values: gathered, weights: gatheredWeights };
}
