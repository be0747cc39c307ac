import type { TokensColumn } from '../../data/table/column.ts';
import type { Dictionary } from '../../data/table/dictionary.ts';
import { derivedFrom, expectKind } from '../column-info.ts';
import { defineStage, type ParamsOf } from '../definition.ts';
import type { ParamKit } from '../param-kit.ts';
import { checkColumnPairs, linkPairs } from '../params.ts';
import { ENGLISH_STOP_WORDS } from './english-stop-words.ts';
import { ABSENT, WordSet } from './word-set.ts';

/** The only languages that lowercase in a way of their own. */
const SPECIAL_CASING = /^(az|lt|tr)(?![a-z])/;

const params = ({ z, oneOrMoreColumns }: ParamKit) =>
  z
    .strictObject({
      ...oneOrMoreColumns,
      /** English by default. */
      stopWords: z.array(z.string()).optional(),
      caseSensitive: z.boolean().default(false),
      locale: z.string().default('en'),
    })
    .superRefine(checkColumnPairs);

export const stopWordsRemover = defineStage({
  params,
  links: (params) =>
    linkPairs(params, (input) => {
      expectKind(input, 'words');
      const flagStopWords = stopWordFinder(params);
      return {
        output: derivedFrom(input, 'tokens'),
        apply: ([words]: TokensColumn[]) => without(words, flagStopWords(words.dictionary)),
      };
    }),
});

function stopWordFinder({ stopWords, caseSensitive, locale }: ParamsOf<typeof params>) {
  const language = SPECIAL_CASING.exec(locale)?.[1];
  const lower = (word: string) => (language ? word.toLocaleLowerCase(language) : word.toLowerCase());
  const listed = (stopWords ?? ENGLISH_STOP_WORDS).map((word) => (caseSensitive ? word : lower(word)));
  const asStrings = new Set(listed);
  const asBytes = WordSet.of(listed);
  return (dictionary: Dictionary) => {
    const { bytes, offsets } = dictionary.utf8();
    const flags = asBytes.findAll({ bytes, offsets });
    for (let code = 0; code < flags.length; code++) {
      const isFolded = caseSensitive || isLowerAscii(bytes, offsets[code], offsets[code + 1]);
      flags[code] = Number(isFolded ? flags[code] !== ABSENT : asStrings.has(lower(dictionary.get(code))));
    }
    return flags;
  };
}

function isLowerAscii(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++)
    if (bytes[at] >= 0x80 || (bytes[at] >= 0x41 && bytes[at] <= 0x5a)) return false;
  return true;
}

function without(words: TokensColumn, flags: Int32Array): TokensColumn {
  const offsets = new Uint32Array(words.offsets.length);
  const codes = new Int32Array(words.codes.length);
  let total = 0;
  for (let row = 1; row < offsets.length; row++) {
    for (let at = words.offsets[row - 1]; at < words.offsets[row]; at++) {
      codes[total] = words.codes[at];
      total += 1 - flags[words.codes[at]];
    }
    offsets[row] = total;
  }
  return { type: 'tokens', offsets, codes: codes.subarray(0, total), dictionary: words.dictionary };
}
