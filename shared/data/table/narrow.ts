export const ARRAY_TYPES = {
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
};

export type ArrayTypeName = keyof typeof ARRAY_TYPES;
export type TypedArray =
  Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export function arrayTypeOf(array: TypedArray): ArrayTypeName {
  return array[Symbol.toStringTag];
}

/** A number is its stored integer × `times` ÷ `over`. */
export type Unit = readonly [times: number, over: number];

/** Hundredths, as of money, and whole seconds in microseconds. */
const UNITS: readonly Unit[] = [
  [1, 100],
  [1e6, 1],
];

/** The same numbers in the smallest integer array that holds them exactly, or else the array itself. */
export function narrowed(array: TypedArray): { stored: TypedArray; unit?: Unit } {
  if (array instanceof Int32Array) return { stored: smallest(array) };
  if (!(array instanceof Float64Array)) return { stored: array };
  const integers = new Int32Array(array.length);
  if (countInUnit(array, 1, 1, integers)) return { stored: smallest(integers) };
  const unit = UNITS.find(([times, over]) => countInUnit(array, times, over, integers));
  return unit ? { stored: smallest(integers), unit } : { stored: array };
}

/** Undoes `narrowed`. */
export function widened(stored: TypedArray, type: ArrayTypeName, unit?: Unit): TypedArray {
  const values = new ARRAY_TYPES[type](stored.length);
  values.set(stored);
  if (unit) fromUnit(values as Float64Array, ...unit);
  return values;
}

function fromUnit(values: Float64Array, times: number, over: number): void {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] * times) / over;
}

function smallest(integers: Int32Array): TypedArray {
  const bits = magnitudeBits(integers);
  if (bits < 2 ** 7) return new Int8Array(integers);
  return bits < 2 ** 15 ? new Int16Array(integers) : integers;
}

function magnitudeBits(integers: Int32Array): number {
  let bits = 0;
  for (let i = 0; i < integers.length; i++) bits |= integers[i] ^ (integers[i] >> 31);
  return bits;
}

/** False at the first value that `fromUnit` would not give back exactly. */
function countInUnit(values: Float64Array, times: number, over: number, integers: Int32Array): boolean {
  const factor = over / times;
  for (let i = 0; i < values.length; i++) {
    const count = Math.floor(values[i] * factor + 0.5) | 0;
    integers[i] = count;
    if ((count * times) / over !== values[i] || (count === 0 && 1 / values[i] < 0)) return false;
  }
  return true;
}
