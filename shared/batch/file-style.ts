// What a file's first bytes show of the way it was saved, beyond what is needed to read it. The output is saved
// the same way, so that it opens in the program that the input came from.
import { isUtf8 } from 'node:buffer';
import { type Content, detectContent } from '../data/formats/content.ts';
import { detectEncoding, markLength, UTF_8 } from '../data/formats/csv/encoding.ts';
import { asciiOf } from '../data/formats/detect.ts';
import type { ByteSource } from '../engine/storage/blob-store.ts';

const SAMPLED_BYTES = 65_536;
/** Three digits after the mark may be thousands, and tell nothing. */
const FRACTION = /^[-+]?[\d.,]*\d([.,])(\d{1,2}|\d{4,})$/;

export type OutputEncoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be';

export interface FileStyle {
  format: Content['format'];
  gzip: boolean;
  /** Whether it is in zip or zstd, which are read but not written. */
  isUnpacked?: boolean;
  /** For JSON: whether its rows are in a list. */
  isArray?: boolean;
  encoding: OutputEncoding;
  lineEnd: '\n' | '\r\n';
  /** Whether it begins with Excel's `sep=` line. */
  namesSeparator: boolean;
  /** The mark that most of its first fractions have. */
  decimal?: '.' | ',';
}

export async function sniffStyle(source: ByteSource, declared: string | undefined): Promise<FileStyle> {
  const { format, compression, head } = await detectContent(source);
  const plain: FileStyle = { format, gzip: false, encoding: UTF_8, lineEnd: '\n', namesSeparator: false };
  if (format === 'parquet') return plain;
  // Excel takes CSV for UTF-8 only by its mark.
  if (format === 'workbook') return { ...plain, encoding: 'utf-8-bom', lineEnd: '\r\n' };

  const bytes = head.subarray(0, SAMPLED_BYTES);
  const text = asciiOf(bytes);
  const style: FileStyle = {
    ...plain,
    gzip: compression === 'gzip',
    isUnpacked: compression === 'zip' || compression === 'zstd',
    lineEnd: /^[^\n]*\r\n/.test(text) ? '\r\n' : '\n',
  };
  if (format === 'json') return { ...style, isArray: /^\s*\[/.test(text) };
  return {
    ...style,
    encoding: encodingFor(bytes, declared),
    namesSeparator: /^"?sep=/i.test(text),
    decimal: usualDecimalMark(text),
  };
}

/** A code page may have no way to write a class's name. It gives way to UTF-8, marked so that Excel knows it. */
function encodingFor(bytes: Uint8Array, declared: string | undefined): OutputEncoding {
  const encoding = detectEncoding(bytes, declared);
  if (encoding === 'utf-16le' || encoding === 'utf-16be') return encoding;
  const wholeLines = bytes.subarray(0, bytes.lastIndexOf(0x0a) + 1);
  return encoding === UTF_8 && markLength(bytes) === 0 && isUtf8(wholeLines) ? UTF_8 : 'utf-8-bom';
}

function usualDecimalMark(text: string): FileStyle['decimal'] {
  const marks = text.split(/[;\t|"\r\n ]/).map((cell) => FRACTION.exec(cell)?.[1]);
  const lead = marks.filter((mark) => mark === ',').length - marks.filter((mark) => mark === '.').length;
  if (lead === 0) return undefined;
  return lead > 0 ? ',' : '.';
}
