// Reference implementation: addMoments in shared/ml/linalg/moments.ts.
import { doubleAt, intAt, setInt } from './arrays';

const MOMENT_BYTES = 5 * 8;

/** Takes the number of slots in use, and gives the new one. `entryPlaces` is scratch space, an item for each entry. */
export function addMoments(
  rows: i32,
  offsets: usize,
  indices: usize,
  values: usize,
  weights: usize,
  places: usize,
  features: usize,
  moments: usize,
  entryPlaces: usize,
  used: i32,
): i32 {
  // In a loop of their own, the cache misses overlap.
  for (let i = 0, end = intAt(offsets, rows); i < end; i++)
    setInt(entryPlaces, i, intAt(places, intAt(indices, i)));

  let slots = used;
  for (let row = 0; row < rows; row++) {
    const weight = doubleAt(weights, row);
    if (weight === 0) continue;
    const end = intAt(offsets, row + 1);
    for (let i = intAt(offsets, row); i < end; i++) {
      const value = doubleAt(values, i);
      let place = intAt(entryPlaces, i);
      if (place === 0) {
        const feature = intAt(indices, i);
        if (intAt(places, feature) === 0) {
          setInt(features, slots, feature);
          memory.fill(moments + usize(slots * MOMENT_BYTES), 0, MOMENT_BYTES);
          store<f64>(moments + usize(slots * MOMENT_BYTES), value);
          setInt(places, feature, ++slots);
        }
        place = intAt(places, feature);
      }
      const at = moments + usize((place - 1) * MOMENT_BYTES);
      const offset = value - load<f64>(at);
      addPair(at + 8, 1, weight);
      addPair(at + 24, weight * offset, weight * offset * offset);
    }
  }
  return slots;
}

function addPair(at: usize, first: f64, second: f64): void {
  v128.store(at, f64x2.add(v128.load(at), f64x2.replace_lane(f64x2.splat(first), 1, second)));
}
