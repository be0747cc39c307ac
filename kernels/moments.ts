// The moments of rows of weight 1. Reference implementation: shared/ml/linalg/moments.ts.
import { addTo, doubleAt, intAt, setDouble, setInt, valueAt } from './arrays';

const MOMENT_BYTES: usize = 40;

/**
 * Gives the number of slots in use. Most values of words and categories are 1, and those are only counted in `ones`,
 * which touches a tenth of the memory. `values` are bytes or doubles.
 */
export function addMoments(
  count: i32,
  indices: usize,
  values: usize,
  valueBytes: i32,
  used: i32,
  ones: usize,
  places: usize,
  features: usize,
  moments: usize,
): i32 {
  for (let i = 0; i < count; i++) {
    const feature = intAt(indices, i);
    const value = valueBytes === 1 ? valueAt<u8>(values, i) : valueAt<f64>(values, i);
    if (value === 1) setInt(ones, feature, intAt(ones, feature) + 1);
    else used = addValue(feature, value, 1, used, places, features, moments);
  }
  return used;
}

/** Takes in what `addMoments` counted apart. */
export function addOnes(
  numFeatures: i32,
  used: i32,
  ones: usize,
  places: usize,
  features: usize,
  moments: usize,
): i32 {
  for (let feature = 0; feature < numFeatures; feature++) {
    const count = intAt(ones, feature);
    if (count > 0) used = addValue(feature, 1, count, used, places, features, moments);
  }
  return used;
}

function addValue(
  feature: i32,
  value: f64,
  count: f64,
  used: i32,
  places: usize,
  features: usize,
  moments: usize,
): i32 {
  const isNew = intAt(places, feature) === 0;
  if (isNew) setInt(places, feature, used + 1);
  const own = moments + usize(intAt(places, feature) - 1) * MOMENT_BYTES;
  if (isNew) {
    setInt(features, used, feature);
    setDouble(own, 0, value);
    for (let field = 1; field < 5; field++) setDouble(own, field, 0);
  }
  const offset = value - doubleAt(own, 0);
  addTo(own, 1, count);
  addTo(own, 2, count);
  addTo(own, 3, count * offset);
  addTo(own, 4, count * offset * offset);
  return used + i32(isNew);
}
