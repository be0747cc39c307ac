// Unchecked access to item `i` of the array at an address.

export function intAt(array: usize, i: i32): i32 {
  return load<i32>(array + (usize(i) << 2));
}

export function setInt(array: usize, i: i32, value: i32): void {
  store<i32>(array + (usize(i) << 2), value);
}

export function doubleAt(array: usize, i: i32): f64 {
  return load<f64>(array + (usize(i) << 3));
}

export function setDouble(array: usize, i: i32, value: f64): void {
  store<f64>(array + (usize(i) << 3), value);
}

export function addTo(array: usize, i: i32, value: f64): void {
  setDouble(array, i, doubleAt(array, i) + value);
}

export function valueAt<Value>(values: usize, i: i32): f64 {
  return f64(load<Value>(values + usize(i) * sizeof<Value>()));
}
