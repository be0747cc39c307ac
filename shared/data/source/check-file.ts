import { constants, gunzipSync } from 'node:zlib';
import { asBuffer } from '../../bytes.ts';
import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { UserError } from '../../errors.ts';
import { detectEncoding, markLength, UTF_8 } from '../formats/csv/encoding.ts';
import { damagedGzip, detectFormat, isJson, refuseUnlessDelimitedText } from '../formats/detect.ts';

/** As gzip these can hold at most about 8 MB. */
const CHECKED_BYTES = 8192;
const PARQUET_MARK_BYTES = 4;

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
  if (format === 'zip') {
    const tail = await source.read(Math.max(0, size - CHECKED_BYTES), size);
    return (await import('../formats/archive/zip-ends.ts')).checkZipEnds(name, head, tail);
  }
  if (format === 'zstd') return;
  const text = format === 'gzip' ? gunzipStart(source, head) : head;
  if (detectFormat(name, text) === 'text' && !isJson(text) && detectEncoding(text, undefined) === UTF_8) {
    refuseUnlessDelimitedText(name, text.subarray(markLength(text)));
  }
}

function gunzipStart({ name, size }: ByteSource, head: Uint8Array): Uint8Array {
  try {
    return gunzipSync(head, head.length < size ? { finishFlush: constants.Z_SYNC_FLUSH } : {});
  } catch {
    throw damagedGzip(name);
  }
}
