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
  const stored = asIntegers(array);
  if (stored || !(array instanceof Float64Array)) return { stored: stored ?? array };
  const integers = new Int32Array(array.length);
  const unit = UNITS.find(([times, over]) => countInUnit(array, times, over, integers));
  return unit ? { stored: asIntegers(integers) ?? integers, unit } : { stored: array };
}

/** Turns the stored integers, already copied into `values`, back into the numbers. */
export function applyUnit(values: Float64Array, [times, over]: Unit): void {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] * times) / over;
}

function asIntegers(array: TypedArray): TypedArray | undefined {
  if (array.BYTES_PER_ELEMENT < 4) return array;
  let magnitudes = 0;
  for (let i = 0; i < array.length; i++) {
    const value = array[i];
    if (!Object.is(value | 0, value)) return undefined;
    magnitudes |= value ^ (value >> 31);
  }
  if (magnitudes < 2 ** 7) return new Int8Array(array);
  if (magnitudes < 2 ** 15) return new Int16Array(array);
  return array.BYTES_PER_ELEMENT > 4 ? new Int32Array(array) : array;
}

/** False at the first value that `applyUnit` would not give back exactly. */
function countInUnit(values: Float64Array, times: number, over: number, integers: Int32Array): boolean {
  for (let i = 0; i < values.length; i++) {
    integers[i] = Math.round((values[i] * over) / times);
    if (!Object.is((integers[i] * times) / over, values[i])) return false;
  }
  return true;
}
