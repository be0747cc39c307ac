import type { TokensColumn } from '../../data/table/column.ts';
import { Dictionary, type Utf8Entries } from '../../data/table/dictionary.ts';
import { UserError } from '../../errors.ts';
import { MIB } from '../../limits.ts';
import { derivedFrom, expectKind } from '../column-info.ts';
import { defineStage } from '../definition.ts';
import { linkPairs } from '../params.ts';

const MAX_N = 100;
const MAX_BYTES = 1024 * MIB;
const MAX_CACHE_BITS = 16;
const SPACE = 0x20;

export const nGram = defineStage({
  params: ({ z, oneColumn }) => z.strictObject({ ...oneColumn, n: z.int().min(1).max(MAX_N).default(2) }),
  links: (params) =>
    linkPairs(params, (input) => {
      expectKind(input, 'words');
      return {
        output: derivedFrom(input, 'tokens'),
        apply: ([words]: TokensColumn[]) => nGrams(words, params.n),
      };
    }),
});

/**
 * Frequent n-grams are recognised by their words' codes and spelt out once. A rare one may get several
 * entries: a table large enough to catch those would miss the processor's cache every time.
 */
function nGrams(words: TokensColumn, n: number): TokensColumn {
  if (n === 1) return words;
  const { offsets: from, codes: wordCodes } = words;
  const offsets = new Uint32Array(from.length);
  for (let row = 1; row < from.length; row++) {
    offsets[row] = offsets[row - 1] + Math.max(0, from[row] - from[row - 1] - n + 1);
  }
  const codes = new Int32Array(offsets[from.length - 1]);
  const firstPlaces = new Int32Array(codes.length);
  const bits = Math.min(MAX_CACHE_BITS, 32 - Math.clz32(codes.length | 1));
  // Pairs of a hash and the latest code to have it, plus one.
  const cache = new Int32Array(2 << bits);
  let entries = 0;
  for (let row = 0, next = 0; row + 1 < from.length; row++) {
    for (let at = from[row]; at + n <= from[row + 1]; at++) {
      const hash = hashCodes(wordCodes, at, n);
      const slot = (hash >>> (32 - bits)) << 1;
      const cached = cache[slot + 1] - 1;
      if (cache[slot] !== hash || cached < 0 || !sameCodes(wordCodes, at, firstPlaces[cached], n)) {
        firstPlaces[entries++] = at;
        cache[slot] = hash;
        cache[slot + 1] = entries;
      }
      codes[next++] = cache[slot + 1] - 1;
    }
  }
  const dictionary = Dictionary.ofUtf8(spell(words, firstPlaces.subarray(0, entries), n));
  return { type: 'tokens', offsets, codes, dictionary };
}

function hashCodes(codes: Int32Array, start: number, n: number): number {
  let hash = 0;
  for (let i = 0; i < n; i++) hash = Math.imul((hash ^ (hash >>> 15)) + codes[start + i] + 1, 0x9e3779b1);
  return hash;
}

function sameCodes(codes: Int32Array, a: number, b: number, n: number): boolean {
  for (let i = 0; i < n; i++) if (codes[a + i] !== codes[b + i]) return false;
  return true;
}

function spell({ codes, dictionary }: TokensColumn, places: Int32Array, n: number): Utf8Entries {
  const { bytes: wordBytes, offsets: wordOffsets } = dictionary.utf8();
  const offsets = new Uint32Array(places.length + 1);
  let length = 0;
  for (let gram = 0; gram < places.length; gram++) {
    for (let at = places[gram]; at < places[gram] + n; at++) {
      length += wordOffsets[codes[at] + 1] - wordOffsets[codes[at]];
    }
    length += n - 1;
    offsets[gram + 1] = length;
  }
  if (length > MAX_BYTES) {
    throw new UserError(
      'too-large',
      `The ${n}-grams of one shard take over ${MAX_BYTES / MIB} MiB. Lower n.`,
    );
  }
  const bytes = new Uint8Array(length);
  for (let gram = 0, to = 0; gram < places.length; gram++) {
    for (let i = 0; i < n; i++) {
      const code = codes[places[gram] + i];
      if (i > 0) bytes[to++] = SPACE;
      for (let at = wordOffsets[code]; at < wordOffsets[code + 1]; at++) bytes[to++] = wordBytes[at];
    }
  }
  return { bytes, offsets };
}
