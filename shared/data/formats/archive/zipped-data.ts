// What a zip archive is: a workbook, or one data file among what else people and their tools put there.

import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../../errors.ts';
import type { Chunks } from '../chunks.ts';
import { SAVE_SHEET, unsupportedFormat } from '../detect.ts';
import { isPlainlyNotData } from '../not-data.ts';
import { unpacksTooLarge } from './size-limit.ts';
import { type ZipEntry, zipEntries } from './zip.ts';

const LITTER = /(^|\/)(__MACOSX\/|\.[^./]|(Thumbs\.db|desktop\.ini|_SUCCESS|_(started|committed)_\d+)$)/i;
const NAMES_SHOWN = 4;

/** Throws for any other Office file, and for an archive of no data file or of several. */
export async function isWorkbook(source: ByteSource): Promise<boolean> {
  const { name } = source;
  const entries = await zipEntries(source);
  const has = (pattern: RegExp) => entries.some(({ path }) => pattern.test(path));
  if (!has(/^\/?\[content_types\]\.xml$/i)) {
    dataEntry(name, entries);
    return false;
  }
  if (has(/^\/?xl\/workbook\.bin$/)) throw unsupportedFormat(name, 'a binary workbook (.xlsb)', SAVE_SHEET);
  if (!has(/^\/?(word|ppt|visio)\//)) return true;
  throw unsupportedFormat(name, 'an Office file other than a workbook', 'Save its table as .xlsx or CSV.');
}

export async function* unzipData(source: ByteSource, limit: number): Chunks {
  const entry = dataEntry(source.name, await zipEntries(source));
  if (entry && entry.size > limit) throw unpacksTooLarge(source.name, limit);
  if (entry) yield* entry.read();
}

/** Nothing if all of its data files are empty. */
function dataEntry(file: string, entries: ZipEntry[]): ZipEntry | undefined {
  const named = entries.filter(
    ({ path }) => !path.endsWith('/') && !LITTER.test(path) && !isPlainlyNotData(path),
  );
  const data = named.filter(({ size }) => size > 0);
  if (named.length > 0 && data.length <= 1) return data[0];
  const shown = data.slice(0, NAMES_SHOWN).map(({ path }) => quote(path));
  const message =
    data.length === 0
      ? `${file} is a zip archive with no data file in it. Check the export that made it.`
      : `${file} is a zip archive of ${data.length} files (${shown.join(', ')}${data.length > NAMES_SHOWN ? ', …' : ''}), and only one can be read. Unpack it, or zip each data file by itself.`;
  throw new UserError('unsupported-format', message, { file });
}
