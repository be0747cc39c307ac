import { type Examples, featureRows } from './examples.ts';

/** The same rows with only the features `from..to`, numbered from 0. */
export function sliceFeatures(examples: Examples, from: number, to: number): Examples {
  const { size, offsets, indices, values } = examples.features;
  if (to - from === size) return examples;
  let entries = 0;
  for (let at = offsets[0], end = offsets[offsets.length - 1]; at < end; at++)
    if (indices[at] >= from && indices[at] < to) entries++;
  const slice = {
    type: 'vector' as const,
    size: to - from,
    offsets: new Uint32Array(offsets.length),
    indices: new Int32Array(entries),
    values: new Float64Array(entries),
  };
  for (let row = 1, next = 0; row < offsets.length; row++) {
    for (let at = offsets[row - 1], end = offsets[row]; at < end; at++) {
      if (indices[at] < from || indices[at] >= to) continue;
      slice.indices[next] = indices[at] - from;
      slice.values[next++] = values[at];
    }
    slice.offsets[row] = next;
  }
  return { ...examples, features: featureRows(slice) };
}
