import { constants, gunzipSync } from 'node:zlib';
import { UserError } from '../errors.ts';
import { detectEncoding, markLength, UTF_8 } from '../formats/csv/encoding.ts';
import {
  damagedArchive,
  damagedGzip,
  detectFormat,
  encryptedZip,
  isJson,
  refuseUnlessDelimitedText,
} from '../formats/detect.ts';
import type { ByteSource } from '../storage/blob-store.ts';
import { asBuffer } from '../table/dictionary.ts';

/** As gzip these can hold at most about 8 MB. */
const CHECKED_BYTES = 8192;
const PARQUET_MARK_BYTES = 4;
const ZIP_END = '504b0506';
/** The third byte of an entry's header, and the place of its flags. */
const [ZIP_ENTRY, ZIP_FLAGS] = [3, 6];
const ZIP_ENCRYPTED = 1;

/**
 * Throws a UserError if a file's first and last bytes show that no pipeline could read it. An empty file passes:
 * it may be one part among many.
 */
export async function checkFile(source: ByteSource): Promise<void> {
  const { name, size } = source;
  if (size === 0) return;
  const head = await source.read(0, Math.min(size, CHECKED_BYTES));
  const format = detectFormat(name, head);
  if (format === 'parquet') {
    const mark = await source.read(size - PARQUET_MARK_BYTES, size);
    if (size > 2 * PARQUET_MARK_BYTES && /^PAR[1E]$/.test(asBuffer(mark).toString('latin1'))) return;
    throw new UserError('damaged-file', `${name} is Parquet that is cut short. Upload it again.`, {
      file: name,
    });
  }
  if (format === 'zip') return checkZip(source, head);
  if (format === 'zstd') return;
  const text = format === 'gzip' ? gunzipStart(source, head) : head;
  if (detectFormat(name, text) === 'text' && !isJson(text) && detectEncoding(text, undefined) === UTF_8) {
    refuseUnlessDelimitedText(name, text.subarray(markLength(text)));
  }
}

/** Its directory may lie between the two ends, which can be all that there is of the file here. */
async function checkZip(source: ByteSource, head: Uint8Array): Promise<void> {
  const { name, size } = source;
  const tail = asBuffer(await source.read(Math.max(0, size - CHECKED_BYTES), size));
  if (!tail.includes(ZIP_END, 0, 'hex')) throw damagedArchive(name, 'zip');
  if (head[2] === ZIP_ENTRY && head[ZIP_FLAGS] & ZIP_ENCRYPTED) throw encryptedZip(name);
}

function gunzipStart({ name, size }: ByteSource, head: Uint8Array): Uint8Array {
  try {
    return gunzipSync(head, head.length < size ? { finishFlush: constants.Z_SYNC_FLUSH } : {});
  } catch {
    throw damagedGzip(name);
  }
}
