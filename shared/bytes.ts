/** Below this, making the two views costs more than it saves. */
const LONG_COPY_BYTES = 4096;

/** `set` copies to and from shared memory a word at a time; Buffer's `fill` is a plain memcpy. */
export function copyBytes(source: ArrayBufferView, target: ArrayBufferView, offset = 0): void {
  const { byteLength } = source;
  const from = new Uint8Array(source.buffer, source.byteOffset, byteLength);
  const to = Buffer.from(target.buffer, target.byteOffset + offset, byteLength);
  if (byteLength < LONG_COPY_BYTES) to.set(from);
  else to.fill(from);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
