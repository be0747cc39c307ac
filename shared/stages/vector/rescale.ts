import type { VectorColumn } from '../../data/table/column.ts';
import { allocateVector } from './assemble.ts';

/** Multiplies each feature by its factor. */
export function multiply(
  { size, offsets, indices, values }: VectorColumn,
  factors: Float64Array,
): VectorColumn {
  const products = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) products[at] = values[at] * factors[indices[at]];
  return { type: 'vector', size, offsets, indices, values: products };
}

/** `(value - shift) * factor + base`. Only the features whose zero moves are stored for every row. */
export function compileRescale(shifts: Float64Array, factors: Float64Array, bases: Float64Array) {
  const moved = Int32Array.from(shifts.keys()).filter((i) => bases[i] - shifts[i] * factors[i] !== 0);
  const movedZeros = Float64Array.from(moved, (i) => bases[i] - shifts[i] * factors[i]);
  const placeOf = new Int32Array(shifts.length).fill(-1);
  moved.forEach((feature, place) => {
    placeOf[feature] = place;
  });

  return (from: VectorColumn): VectorColumn => {
    const rows = from.offsets.length - 1;
    let capacity = rows * moved.length;
    for (let at = 0; at < from.indices.length; at++) if (placeOf[from.indices[at]] < 0) capacity++;
    const vector = allocateVector(from.size, rows, capacity);
    const { offsets, indices, values } = vector;
    for (let row = 0, next = 0; row < rows; row++) {
      for (let place = 0; place < moved.length; place++, next++) {
        indices[next] = moved[place];
        values[next] = movedZeros[place];
      }
      for (let at = from.offsets[row]; at < from.offsets[row + 1]; at++) {
        const feature = from.indices[at];
        const to = placeOf[feature] < 0 ? next++ : offsets[row] + placeOf[feature];
        indices[to] = feature;
        values[to] = (from.values[at] - shifts[feature]) * factors[feature] + bases[feature];
      }
      offsets[row + 1] = next;
    }
    return vector;
  };
}
