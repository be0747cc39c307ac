// The two wire types of Protocol Buffers that an ONNX file needs. A message is its fields, one after another.

const VARINT = 0;
const LENGTH_DELIMITED = 2;

function varint(value: number): number[] {
  if (value >= 0 && value < 0x80) return [value];
  const bytes: number[] = [];
  let rest = BigInt.asUintN(64, BigInt(value));
  for (; rest >= 0x80n; rest >>= 7n) bytes.push(Number(rest & 0x7fn) | 0x80);
  return [...bytes, Number(rest)];
}

export function integerField(field: number, value: number): Uint8Array {
  return Uint8Array.from([...varint(field * 8 + VARINT), ...varint(value)]);
}

/** Packed. */
export function integersField(field: number, values: Iterable<number>): Uint8Array {
  const bytes: number[] = [];
  for (const value of values) bytes.push(...varint(value));
  return bytesField(field, Uint8Array.from(bytes));
}

export function bytesField(field: number, content: string | Uint8Array): Uint8Array {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return Buffer.concat([
    Uint8Array.from([...varint(field * 8 + LENGTH_DELIMITED), ...varint(bytes.length)]),
    bytes,
  ]);
}

export function messageField(field: number, fields: readonly Uint8Array[]): Uint8Array {
  return bytesField(field, Buffer.concat(fields));
}
