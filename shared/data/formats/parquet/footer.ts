import { asBuffer } from '../../../bytes.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../../errors.ts';
import { MIB } from '../../../limits.ts';
import { damagedFile } from './faults.ts';
import { FILE, KEY_VALUE, MAGIC, ROW_GROUP } from './format.ts';
import { MalformedThrift, Struct, text } from './thrift.ts';

/** A file ends with the footer's length and the magic. */
const TRAILER_BYTES = 8;
/** Enough for most footers to come in one request. */
const FIRST_READ_BYTES = MIB / 16;
const MAX_FOOTER_BYTES = 256 * MIB;

export async function fetchFooter({ name, size, read }: ByteSource): Promise<Struct> {
  if (size < MAGIC.length + TRAILER_BYTES) throw damagedFile(name, `it has only ${size} bytes`);
  const tail = asBuffer(await read(Math.max(0, size - FIRST_READ_BYTES), size));
  if (tail.toString('latin1', tail.length - MAGIC.length) === 'PARE') {
    const message = `${quote(name)} is encrypted Parquet. Write it again without encryption.`;
    throw new UserError('bad-parquet', message, { file: name });
  }
  if (!tail.subarray(-MAGIC.length).equals(MAGIC)) {
    throw damagedFile(name, 'it does not end as Parquet does, so it may have been cut short');
  }
  const length = footerLength(tail) + TRAILER_BYTES;
  if (length > Math.min(size - MAGIC.length, MAX_FOOTER_BYTES)) {
    throw damagedFile(name, `its footer claims to have ${length} bytes`);
  }
  return footerOf(length <= tail.length ? tail : await read(size - length, size));
}

/** The footer within a file, or within enough of its end. */
export function footerOf(bytes: Uint8Array): Struct {
  return new Struct(bytes.subarray(-TRAILER_BYTES - footerLength(bytes), -TRAILER_BYTES));
}

function footerLength(bytes: Uint8Array): number {
  return asBuffer(bytes).readUInt32LE(bytes.length - TRAILER_BYTES);
}

/** All that follows a file's data. */
export function fileEnding({ bytes }: Struct): Uint8Array {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([bytes, length, MAGIC]);
}

export function keyValue(key: string, value: string): Struct {
  return Struct.of([
    [KEY_VALUE.key, text(key)],
    [KEY_VALUE.value, text(value)],
  ]);
}

export function rowGroupsOf(footer: Struct): Struct[] {
  if (!footer.fields.has(FILE.rowGroups)) throw new MalformedThrift('its footer lists no row groups');
  return footer.structs(FILE.rowGroups);
}

export function rowsOf(rowGroup: Struct): number {
  return count(rowGroup, ROW_GROUP.rows);
}

/** A size or an offset that the format requires. */
export function count(struct: Struct, id: number): number {
  const value = struct.int(id) ?? -1;
  if (value < 0 || !Number.isSafeInteger(value))
    throw new MalformedThrift('its footer holds an impossible size');
  return value;
}
