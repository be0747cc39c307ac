import { quote } from '../../../errors.ts';
import type { FetchedChunk } from './chunks.ts';
import { decodeAny } from './decode-any.ts';
import { decodeUsual } from './decode-usual.ts';
import { damagedFile } from './faults.ts';
import { DETAILS } from './format.ts';
import { failsChecksum, type Page, pagesOf } from './pages.ts';
import type { Leaf } from './schema.ts';
import { type StoredValues, sliceStored } from './stored-values.ts';
import { usualPages } from './usual-pages.ts';

/** What `use` is given lies in WebAssembly memory, and is gone when it returns or calls a kernel. */
export function decodeChunk<Result>(
  file: string,
  column: Leaf & { name: string },
  fetched: FetchedChunk,
  use: (stored: StoredValues) => Result,
): Result {
  const pages = checkedPages(file, column.name, fetched);
  const usual = pages && usualPages(pages, fetched.chunk.details.int(DETAILS.codec), column.level > 0);
  const stored = usual ? decodeUsual(column, usual, fetched.rows) : undefined;
  if (!stored) return decodeAny(file, column, fetched, use);
  return use(fetched.slice ? sliceStored(stored, fetched.slice.from, fetched.slice.to) : stored);
}

export function checkedPages(file: string, column: string, { bytes }: FetchedChunk): Page[] | undefined {
  const pages = pagesOf(bytes);
  if (pages?.some(failsChecksum))
    throw damagedFile(file, `a page of the column ${quote(column)} does not match its checksum`);
  return pages;
}
