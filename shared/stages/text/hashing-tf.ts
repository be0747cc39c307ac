import type { Column, StringColumn, TokensColumn } from '../../data/table/column.ts';
import { LIMITS } from '../../limits.ts';
import { type ColumnInfo, expectKind, type Layout, vectorFrom } from '../column-info.ts';
import { defineStage, type ParamsOf } from '../definition.ts';
import type { ParamKit } from '../param-kit.ts';
import { linkPairs } from '../params.ts';
import { bucketOf, countTokens, hashText, termCounter } from './count-terms.ts';
import { murmur3 } from './murmur3.ts';
import { wordLabel } from './word-label.ts';

const WORDS_IN_LABEL = 3;

const params = ({ z, oneColumn }: ParamKit) =>
  z.strictObject({
    ...oneColumn,
    numFeatures: z
      .int()
      .min(1)
      .max(LIMITS.features)
      .default(2 ** 18),
    binary: z.boolean().default(false),
    spark2Hash: z.boolean().default(false),
  });

type Params = ParamsOf<typeof params>;

export const hashingTf = defineStage({
  params,
  links: (params) =>
    linkPairs(params, (input) => {
      expectKind(input, 'words');
      const output = vectorFrom(input, bucketLayout(input, params));
      const counter = termCounter(params.numFeatures, params.binary);
      if (input.wordsOf) {
        const apply = ([text]: StringColumn[]) => hashText(text, counter, params.spark2Hash);
        return { output, inputs: [input.wordsOf], apply };
      }
      return {
        output,
        apply: ([words]: TokensColumn[]) => countTokens(words, bucketsOf(words, params), counter),
      };
    }),
});

function bucketsOf({ dictionary }: TokensColumn, { numFeatures, spark2Hash }: Params): Int32Array {
  const { bytes, offsets } = dictionary.utf8();
  const buckets = new Int32Array(dictionary.size);
  for (let code = 0; code < buckets.length; code++) {
    buckets[code] = bucketOf(murmur3(bytes, offsets[code], offsets[code + 1], spark2Hash), numFeatures);
  }
  return buckets;
}

function bucketLayout(input: ColumnInfo, params: Params): Layout {
  const finders = new WeakMap<Column, (bucket: number) => string[]>();

  function wordsIn(bucket: number, words: TokensColumn): string[] {
    const find = finders.get(words) ?? wordFinder(words, params);
    finders.set(words, find);
    return find(bucket);
  }

  return {
    size: params.numFeatures,
    name(bucket, sample) {
      const words = sample(input);
      const found = words?.type === 'tokens' ? wordsIn(bucket, words) : [];
      return { column: input.source, label: found.map(wordLabel).join(' / ') || `${input.title} #${bucket}` };
    },
  };
}

/** Gives a bucket's most frequent words. */
function wordFinder(words: TokensColumn, params: Params): (bucket: number) => string[] {
  const counts = new Uint32Array(words.dictionary.size);
  for (const code of words.codes) counts[code]++;
  const codesIn = new Map<number, number[]>();
  bucketsOf(words, params).forEach((bucket, code) => {
    if (counts[code] > 0 && !codesIn.get(bucket)?.push(code)) codesIn.set(bucket, [code]);
  });
  return (bucket) => {
    const found = new Map<string, number>();
    for (const code of codesIn.get(bucket) ?? []) {
      const word = words.dictionary.get(code);
      found.set(word, (found.get(word) ?? 0) + counts[code]);
    }
    const ranked = [...found].sort(([, a], [, b]) => b - a);
    return ranked.slice(0, WORDS_IN_LABEL).map(([word]) => word);
  };
}
