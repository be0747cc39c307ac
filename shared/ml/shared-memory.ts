import { copyBytes } from '../bytes.ts';
import type { Examples } from './examples.ts';

/** Any other array would be copied each time that it is handed to a thread. */
export function inSharedMemory({ features, labels, weights, baseMargins, draws }: Examples): Examples {
  const { offsets, indices, values } = features;
  return {
    features: {
      ...features,
      offsets: shared(offsets, Uint32Array),
      indices: shared(indices, Int32Array),
      values: values instanceof Uint8Array ? shared(values, Uint8Array) : shared(values, Float64Array),
    },
    labels: labels instanceof Int32Array ? shared(labels, Int32Array) : shared(labels, Float64Array),
    baseMargins: baseMargins && shared(baseMargins, Float64Array),
    weights: weights && shared(weights, Float64Array),
    draws: shared(draws, Uint32Array),
  };
}

function shared<Numbers extends Uint8Array | Uint32Array | Int32Array | Float64Array>(
  array: Numbers,
  Type: new (buffer: SharedArrayBuffer) => Numbers,
): Numbers {
  if (array.buffer instanceof SharedArrayBuffer) return array;
  const copy = new Type(new SharedArrayBuffer(array.byteLength));
  copyBytes(array, copy);
  return copy;
}
