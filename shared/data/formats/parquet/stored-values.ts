/** Values as Parquet stores them, with a slot for each null. */
export interface StoredValues {
  length: number;
  /** A bit for each row, 0 where it is null. */
  validity?: Uint8Array;
  /** Aligned for the values' type. Booleans are bits; with `entries`, these are 32-bit indices into them. */
  data: Uint8Array;
  /** Where values vary in width. */
  offsets?: Uint32Array;
  entries?: StoredValues;
}

/** Row `r` holds `elements` from `offsets[r]` up to `offsets[r + 1]`. */
export interface StoredLists {
  validity?: Uint8Array;
  offsets: Uint32Array;
  elements: StoredValues;
}

export function isValid(validity: Uint8Array | undefined, row: number): boolean {
  return validity === undefined || ((validity[row >> 3] >> (row & 7)) & 1) === 1;
}

/** The bytes of one value. */
export function storedBytes({ data, offsets }: StoredValues, width: number, row: number): Uint8Array {
  return offsets
    ? data.subarray(offsets[row], offsets[row + 1])
    : data.subarray(row * width, (row + 1) * width);
}

/** For values of one width, booleans apart. */
export function sliceStored(
  { length, validity, data, entries }: StoredValues,
  from: number,
  to: number,
): StoredValues {
  const width = data.length / length;
  const sliced = { length: to - from, data: data.subarray(from * width, to * width), entries };
  if (!validity) return sliced;
  const bits = new Uint8Array(Math.ceil(sliced.length / 8));
  for (let row = 0; row < sliced.length; row++)
    if (isValid(validity, from + row)) bits[row >> 3] |= 1 << (row & 7);
  return { ...sliced, validity: bits };
}

export function storedWords({ data }: StoredValues): Int32Array {
  return new Int32Array(data.buffer, data.byteOffset, data.length >> 2);
}
