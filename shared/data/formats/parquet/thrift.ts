// Thrift's compact protocol, in which Parquet's footer is written. Fields stay encoded until they are asked
// for, so a large footer opens quickly and a rewritten one keeps the fields that we know nothing about.
import { asBuffer } from '../../../bytes.ts';

const [STOP, TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, MAP, STRUCT] = Array(13).keys();
const LONG_LIST = 15;
const MAX_DEPTH = 32;

export interface Encoded {
  type: number;
  bytes: Uint8Array;
}

export class MalformedThrift extends Error {}

class Cursor {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  byte(): number {
    if (this.at >= this.bytes.length) throw new MalformedThrift('its footer ends too soon');
    return this.bytes[this.at++];
  }

  varint(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  zigzag(): number {
    const value = this.varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  listHeader(): [type: number, length: number] {
    const header = this.byte();
    return [header & 15, header >> 4 === LONG_LIST ? this.varint() : header >> 4];
  }

  take(type: number): Uint8Array {
    const start = this.at;
    this.skip(type, 0);
    return this.bytes.subarray(start, this.at);
  }

  private skip(type: number, depth: number): void {
    if (depth > MAX_DEPTH) throw new MalformedThrift('its footer is nested too deeply');
    if (type === I16 || type === I32 || type === I64) this.varint();
    else if (type === BINARY) this.advance(this.varint());
    else if (type === STRUCT) {
      for (let header = this.byte(); header !== STOP; header = this.byte()) {
        if (header >> 4 === 0) this.varint();
        this.skip(header & 15, depth + 1);
      }
    } else if (type === LIST || type === SET) {
      const [item, length] = this.listHeader();
      for (let i = 0; i < length; i++) this.skipItem(item, depth);
    } else if (type === MAP) {
      const length = this.varint();
      const types = length > 0 ? this.byte() : 0;
      for (let i = 0; i < 2 * length; i++) this.skipItem(i % 2 ? types & 15 : types >> 4, depth);
    } else if (type === BYTE || type === DOUBLE) this.advance(type === BYTE ? 1 : 8);
    else if (type !== TRUE && type !== FALSE) throw new MalformedThrift('its footer is garbled');
  }

  /** A boolean takes a byte in a collection, and none as a field. */
  private skipItem(type: number, depth: number): void {
    this.skip(type === TRUE || type === FALSE ? BYTE : type, depth + 1);
  }

  private advance(length: number): void {
    this.at += length;
    if (!(this.at <= this.bytes.length)) throw new MalformedThrift('its footer ends too soon');
  }
}

/** Immutable. An accessor gives undefined for a field that is absent or has another type. */
export class Struct implements Encoded {
  readonly type = STRUCT;
  private parsed?: Map<number, Encoded>;

  constructor(readonly bytes: Uint8Array) {}

  static of(fields: Iterable<readonly [id: number, value: Encoded | undefined]>): Struct {
    const parts: Uint8Array[] = [];
    let previous = 0;
    for (const [id, value] of [...new Map(fields)].sort(([a], [b]) => a - b)) {
      if (!value) continue;
      const isNear = id > previous && id - previous < 16;
      const header = isNear ? [((id - previous) << 4) | value.type] : [value.type, ...varint(2 * id)];
      parts.push(Uint8Array.from(header), value.bytes);
      previous = id;
    }
    return new Struct(Buffer.concat([...parts, Uint8Array.of(STOP)]));
  }

  /** The struct with which these bytes begin. */
  static leading(bytes: Uint8Array): Struct {
    return new Struct(new Cursor(bytes).take(STRUCT));
  }

  get fields(): ReadonlyMap<number, Encoded> {
    if (this.parsed) return this.parsed;
    const fields = new Map<number, Encoded>();
    const cursor = new Cursor(this.bytes);
    for (let id = 0, header = cursor.byte(); header !== STOP; header = cursor.byte()) {
      id = header >> 4 === 0 ? cursor.zigzag() : id + (header >> 4);
      fields.set(id, { type: header & 15, bytes: cursor.take(header & 15) });
    }
    this.parsed = fields;
    return fields;
  }

  /** A copy with these fields set or, where undefined, removed. */
  with(changes: readonly (readonly [id: number, value: Encoded | undefined])[]): Struct {
    return Struct.of([...this.fields, ...changes]);
  }

  isTrue(id: number): boolean {
    return this.fields.get(id)?.type === TRUE;
  }

  int(id: number): number | undefined {
    return this.cursor(id, I16, I32, I64)?.zigzag() ?? this.cursor(id, BYTE)?.byte();
  }

  binary(id: number): Uint8Array | undefined {
    const cursor = this.cursor(id, BINARY);
    cursor?.varint();
    return cursor?.bytes.subarray(cursor.at);
  }

  text(id: number): string | undefined {
    const bytes = this.binary(id);
    return bytes && asBuffer(bytes).toString();
  }

  struct(id: number): Struct | undefined {
    const cursor = this.cursor(id, STRUCT);
    return cursor && new Struct(cursor.bytes);
  }

  structs(id: number): Struct[] {
    const cursor = this.cursor(id, LIST);
    const [, length = 0] = cursor?.listHeader() ?? [];
    return cursor ? Array.from({ length }, () => new Struct(cursor.take(STRUCT))) : [];
  }

  private cursor(id: number, ...types: number[]): Cursor | undefined {
    const field = this.fields.get(id);
    return field && types.includes(field.type) ? new Cursor(field.bytes) : undefined;
  }
}

/** The encoders take no negative numbers, which a footer of ours never holds. */
export function i32(value: number): Encoded {
  return { type: I32, bytes: varint(2 * value) };
}

export function i64(value: number): Encoded {
  return { type: I64, bytes: varint(2 * value) };
}

export function text(value: string): Encoded {
  return { type: BINARY, bytes: Buffer.concat([varint(Buffer.byteLength(value)), Buffer.from(value)]) };
}

/** An empty list is one of structs. */
export function list(items: readonly Encoded[]): Encoded {
  const type = items[0]?.type ?? STRUCT;
  const header =
    items.length < LONG_LIST
      ? [(items.length << 4) | type]
      : [(LONG_LIST << 4) | type, ...varint(items.length)];
  return { type: LIST, bytes: Buffer.concat([Uint8Array.from(header), ...items.map((item) => item.bytes)]) };
}

function varint(value: number): Uint8Array {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 128);
  return Uint8Array.of(...bytes, rest);
}
