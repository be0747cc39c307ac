// Vectors without zeros all have the indices 0, 1, …, size - 1, over and over. They share one array of them, which
// is neither written for each shard nor stored.

/** Shards differ a little in length. */
const HEADROOM = 1.1;

const sizes = new WeakMap<ArrayBufferLike, number>();
let latest: WeakRef<SharedArrayBuffer> | undefined;

/** Nothing may write to it. */
export function denseIndices(size: number, length: number): Int32Array {
  let buffer = latest?.deref();
  if (!buffer || sizes.get(buffer) !== size || buffer.byteLength < length * Int32Array.BYTES_PER_ELEMENT) {
    const rows = Math.ceil((HEADROOM * length) / size);
    buffer = new SharedArrayBuffer(rows * size * Int32Array.BYTES_PER_ELEMENT);
    const indices = new Int32Array(buffer);
    for (let at = 0; at < indices.length; at += size) for (let i = 0; i < size; i++) indices[at + i] = i;
    sizes.set(buffer, size);
    latest = new WeakRef(buffer);
  }
  return new Int32Array(buffer, 0, length);
}

/** The vectors' size, if `denseIndices` gave this array. */
export function denseSizeOf({ buffer, byteOffset }: ArrayBufferView): number | undefined {
  return byteOffset === 0 ? sizes.get(buffer) : undefined;
}
