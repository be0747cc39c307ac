// A deletion vector holds the numbers of the rows of one file that are no longer in the table.

import { crc32 } from 'node:zlib';
import { asBuffer } from '../../../bytes.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import type { DataFile } from '../../../engine/storage/storage.ts';
import { quote, UserError } from '../../../errors.ts';
import type { DeletionVector } from '../table.ts';
import type { TableFolder } from '../table-folder.ts';
import type { Descriptor } from './actions.ts';
import { forEachRun } from './roaring.ts';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_CHARACTERS = 20;
/** In a file, a vector lies between its length and its checksum, after the file's version. */
const [LENGTH_BYTES, CHECKSUM_BYTES, FIRST_OFFSET] = [4, 4, 1];

/** Pins a vector's file to its ETag. Many vectors share one file. */
export function deletionVectorLocator(
  folder: TableFolder,
): (descriptor: Descriptor) => Promise<DeletionVector> {
  const files = new Map<string, Promise<DataFile>>();
  return async ({ storageType, pathOrInlineDv: text, offset, sizeInBytes: bytes, cardinality }) => {
    if (storageType === 'i') return { cardinality, bytes, stored: { z85: text } };
    if (storageType !== 'u' && storageType !== 'p')
      throw folder.unsupported(`deletion vectors of the storage type ${quote(storageType)}`);
    const path = storageType === 'p' ? folder.pathOf(text) : pathOfUuid(text);
    const file = files.get(path) ?? folder.stat(path);
    files.set(path, file);
    return { cardinality, bytes, stored: { file: await file, offset: offset ?? FIRST_OFFSET } };
  };
}

/** 1 for each deleted row among the `count` rows from `first` on. */
export async function deletedRows(
  vector: DeletionVector,
  rows: { file: string; first: number; count: number },
  open: (file: DataFile) => ByteSource,
): Promise<Uint8Array> {
  const bytes = await fetchBitmap(vector, open);
  const deleted = new Uint8Array(rows.count);
  let cardinality = 0;
  const isSound =
    bytes?.length === vector.bytes &&
    forEachRun(bytes, (start, length) => {
      cardinality += length;
      const from = start - rows.first;
      if (from + length > 0 && from < rows.count) deleted.fill(1, Math.max(0, from), from + length);
    });
  if (isSound && cardinality === vector.cardinality) return deleted;
  throw new UserError(
    'damaged-file',
    `The deletion vector of ${rows.file} is damaged, so its deleted rows can't be told from the others. Copy the whole Delta table again.`,
    { file: rows.file },
  );
}

async function fetchBitmap(
  { stored, bytes }: DeletionVector,
  open: (file: DataFile) => ByteSource,
): Promise<Buffer | undefined> {
  if ('z85' in stored) return decodeZ85(stored.z85).subarray(0, bytes);
  const length = LENGTH_BYTES + bytes + CHECKSUM_BYTES;
  const framed = asBuffer(await open(stored.file).read(stored.offset, stored.offset + length));
  if (framed.length !== length || framed.readUInt32BE() !== bytes) return undefined;
  const bitmap = framed.subarray(LENGTH_BYTES, -CHECKSUM_BYTES);
  return crc32(bitmap) === framed.readUInt32BE(length - CHECKSUM_BYTES) ? bitmap : undefined;
}

/** An optional folder, then a UUID. */
function pathOfUuid(text: string): string {
  const folder = text.slice(0, -UUID_CHARACTERS);
  const hex = decodeZ85(text.slice(-UUID_CHARACTERS)).toString('hex');
  const uuid = hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return `${folder && `${folder}/`}deletion_vector_${uuid}.bin`;
}

/** Five characters make four bytes. It stops at a character that is none of Z85's. */
function decodeZ85(text: string): Buffer {
  const bytes = Buffer.alloc(4 * Math.floor(text.length / 5));
  for (let word = 0; word < bytes.length / 4; word++) {
    const digits = Array.from(text.slice(5 * word, 5 * word + 5), (character) => Z85.indexOf(character));
    if (digits.includes(-1)) return bytes.subarray(0, 4 * word);
    bytes.writeUInt32BE(digits.reduce((value, digit) => 85 * value + digit) >>> 0, 4 * word);
  }
  return bytes;
}
