// Says what is in a chunk's pages, if they are of the kinds that Spark and PyArrow write by default.
import { MIB } from '../../../limits.ts';
import { CODEC, DATA_PAGE, DATA_PAGE_2, DICTIONARY_PAGE, ENCODING, PAGE } from './format.ts';
import type { Page } from './pages.ts';

const MOST_PAGE_BYTES = 32 * MIB;

export interface UsualPage {
  kind: 'dictionary' | 'plain' | 'indices';
  /** Entries, or rows with their nulls. */
  count: number;
  body: Uint8Array;
  /** Of the body, decompressed. */
  size: number;
  isCompressed: boolean;
  /** The bytes of null flags that begin a page of version 2, uncompressed. Version 1 has that length in its body. */
  flagBytes?: number;
  /** Version 2 alone says so. */
  nulls?: number;
}

const DATA_KINDS = new Map<number | undefined, UsualPage['kind']>([
  [ENCODING.plain, 'plain'],
  [ENCODING.plainDictionary, 'indices'],
  [ENCODING.runDictionary, 'indices'],
]);

export function usualPages(
  pages: readonly Page[],
  codec: number | undefined,
  isOptional: boolean,
): UsualPage[] | undefined {
  if (codec !== CODEC.none && codec !== CODEC.snappy) return undefined;
  const usual = pages.flatMap((page) => describe(page, codec === CODEC.snappy, isOptional) ?? []);
  return usual.length === pages.length && usual.every(isSound) ? usual : undefined;
}

function describe({ header, body }: Page, isCompressed: boolean, isOptional: boolean): UsualPage | undefined {
  const page = { body, size: header.int(PAGE.uncompressedBytes) ?? -1, isCompressed };
  const type = header.int(PAGE.type);
  if (type === DICTIONARY_PAGE.type) {
    const details = header.struct(PAGE.dictionary);
    const encoding = details?.int(DICTIONARY_PAGE.encoding);
    if (encoding !== ENCODING.plain && encoding !== ENCODING.plainDictionary) return undefined;
    return { ...page, kind: 'dictionary', count: details?.int(DICTIONARY_PAGE.entries) ?? -1 };
  }
  if (type === DATA_PAGE.type) {
    const details = header.struct(PAGE.data);
    const kind = DATA_KINDS.get(details?.int(DATA_PAGE.encoding));
    if (!kind || (isOptional && details?.int(DATA_PAGE.flagEncoding) !== ENCODING.runs)) return undefined;
    return { ...page, kind, count: details?.int(DATA_PAGE.rows) ?? -1 };
  }
  const details = type === DATA_PAGE_2.type ? header.struct(PAGE.data2) : undefined;
  const kind = DATA_KINDS.get(details?.int(DATA_PAGE_2.encoding));
  if (!kind || details?.int(DATA_PAGE_2.repetitionBytes) !== 0) return undefined;
  const mayBeCompressed =
    !details.fields.has(DATA_PAGE_2.isCompressed) || details.isTrue(DATA_PAGE_2.isCompressed);
  return {
    ...page,
    kind,
    count: details.int(DATA_PAGE_2.rows) ?? -1,
    nulls: details.int(DATA_PAGE_2.nulls) ?? -1,
    flagBytes: details.int(DATA_PAGE_2.flagBytes) ?? -1,
    isCompressed: isCompressed && mayBeCompressed,
  };
}

/** The kernels trust these numbers. */
function isSound(
  { kind, count, body, size, isCompressed, flagBytes = 0 }: UsualPage,
  index: number,
): boolean {
  return (
    (kind !== 'dictionary' || index === 0) &&
    (isCompressed || size === body.length) &&
    Math.min(count, flagBytes) >= 0 &&
    flagBytes <= Math.min(size, body.length) &&
    Math.max(size, body.length) <= MOST_PAGE_BYTES
  );
}
