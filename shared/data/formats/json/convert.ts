import { isUtf8 } from 'node:buffer';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { UserError, type Warning } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { decompress } from '../archive/decompress.ts';
import { inUnits } from '../archive/size-limit.ts';
import { LF } from '../ascii.ts';
import { type Chunks, HEAD_BYTES, regroup } from '../chunks.ts';
import type { Content } from '../content.ts';
import type { Conversion, ConversionOptions } from '../conversion.ts';
import { detectEncoding, UTF_8 } from '../csv/encoding.ts';
import type { RowWriter } from '../rows/writer.ts';
import { asUtf8, converterFor } from '../transcode.ts';
import type { JsonColumns } from './keys.ts';
import { JsonReader } from './reader.ts';

export interface JsonSummary extends JsonColumns {
  format: 'json-lines' | 'json-array';
}

export async function convertJson(
  source: ByteSource,
  { compression, head }: Content,
  writer: RowWriter,
  { encoding: declared, isScoring }: ConversionOptions,
): Promise<Conversion<JsonSummary>> {
  const { name } = source;
  if (source.size > LIMITS.jsonBytes) {
    const message = `${name} is more JSON than the limit of ${inUnits(LIMITS.jsonBytes)}. Split it, or convert it to CSV or Parquet.`;
    throw new UserError('file-too-large', message, { file: name });
  }
  // JSON is UTF-8 by its standard. `source.encoding` may be meant for other files, so it applies only to what isn't.
  const firstLines = head.subarray(0, head.lastIndexOf(LF) + 1 || head.length);
  const encoding = detectEncoding(head, isUtf8(firstLines) ? undefined : declared);
  const isOther = declared !== undefined && detectEncoding(new Uint8Array(), declared) !== UTF_8;
  const converter = isOther ? await converterFor(declared) : undefined;
  const recode = converter && ((bytes: Buffer) => converter.decode(bytes, declared as string));

  const warnings: Warning[] = [];
  const text = asUtf8(name, decompress(source, compression, LIMITS.jsonBytes), encoding, warnings);
  const reader = new JsonReader(name, writer, { recode, keepSource: isScoring });
  return {
    chunks: rowsOf(regroup(text, HEAD_BYTES), reader, writer),
    summary() {
      const columns = reader.row.columns.describe(name);
      return { ...columns, format: reader.format, warnings: [...warnings, ...columns.warnings] };
    },
  };
}

async function* rowsOf(text: Chunks, reader: JsonReader, writer: RowWriter): Chunks {
  let parts: Uint8Array[] = [];
  let length = 0;
  let enough = 0;
  for await (const chunk of text) {
    parts.push(chunk);
    length += chunk.length;
    if (length < enough) continue;
    const bytes = Buffer.concat(parts);
    parts = [bytes.subarray(reader.read(bytes, false))];
    length = parts[0].length;
    // A long row is tried again only when twice as much of it is here.
    enough = Math.min(2 * length, LIMITS.recordBytes + 1);
    yield writer.take();
  }
  reader.read(Buffer.concat(parts), true);
  reader.finish();
  yield writer.take();
}
