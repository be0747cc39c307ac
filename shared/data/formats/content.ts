import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { UserError } from '../../errors.ts';
import { decompress } from './archive/decompress.ts';
import { firstBytes, HEAD_BYTES } from './chunks.ts';
import { type Compression, detectFormat, isJson } from './detect.ts';

/** What a file holds, once it is unpacked. */
export interface Content {
  format: 'csv' | 'json' | 'parquet' | 'workbook';
  compression?: Compression;
  /** Its first bytes, unpacked but in their own encoding. */
  head: Uint8Array;
}

/** Takes the file's first HEAD_BYTES, if they are at hand. Throws for a format that it knows and that is not read. */
export async function detectContent(source: ByteSource, start?: Uint8Array): Promise<Content> {
  const { name } = source;
  const stored = start ?? (await source.read(0, Math.min(source.size, HEAD_BYTES)));
  const format = detectFormat(name, stored);
  if (format === 'parquet') return { format, head: stored };
  if (format === 'text') return { format: isJson(stored) ? 'json' : 'csv', head: stored };
  if (format === 'zip' && (await (await import('./archive/zipped-data.ts')).isWorkbook(source)))
    return { format: 'workbook', head: stored };

  const head = await firstBytes(decompress(source, format), HEAD_BYTES);
  if (detectFormat(name, head) !== 'text') {
    const message = `${name} is ${format} around a file that is already compressed. Unpack it once.`;
    throw new UserError('unsupported-format', message, { file: name });
  }
  return { format: isJson(head) ? 'json' : 'csv', compression: format, head };
}
