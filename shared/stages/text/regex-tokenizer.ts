import { asBuffer } from '../../bytes.ts';
import { compileRegex } from '../../data/regex/java-regex.ts';
import type { StringColumn } from '../../data/table/column.ts';
import { derivedFrom, expectKind } from '../column-info.ts';
import { defineStage, type ParamsOf } from '../definition.ts';
import type { ParamKit } from '../param-kit.ts';
import { linkPairs } from '../params.ts';
import { byteTable, type Splitter, tokenize, words } from './split.ts';

/** A run of one class of characters, such as `\W+` or `[^\p{L}0-9]+`. */
const RUN_OF_A_CLASS = /^(?:\\[dDsSwW]|\\[pP]\{\w+\}|\[\^?(?:[^[\]\\^]|\\[^QEc])+\])\+$/;

const params = ({ z, oneColumn, parsedBy }: ParamKit) =>
  z.strictObject({
    ...oneColumn,
    pattern: parsedBy(compileRegex).default('\\s+'),
    gaps: z.boolean().default(true),
    minTokenLength: z.int().min(0).default(1),
    toLowercase: z.boolean().default(true),
  });

export const regexTokenizer = defineStage({
  params,
  links: (params) =>
    linkPairs(params, (input) => {
      expectKind(input, 'text');
      const split = compileSplitter(params);
      return {
        output: derivedFrom(input, 'tokens'),
        apply: ([text]: StringColumn[]) => tokenize(text, split, params.minTokenLength),
      };
    }),
});

function compileSplitter({ pattern, gaps, minTokenLength, toLowercase }: ParamsOf<typeof params>): Splitter {
  const regex = compileRegex(pattern);
  // Such a pattern only sorts characters into two kinds, so ASCII text can be cut by a table.
  const separators =
    minTokenLength > 0 && RUN_OF_A_CLASS.test(pattern)
      ? byteTable((byte) => Number(byte < 0x80 && regex.test(String.fromCharCode(byte)) === gaps))
      : undefined;
  return (bytes, start, end) => {
    if (separators && words.cut(bytes, start, end, separators, toLowercase)) return words;
    const original = asBuffer(bytes).toString('utf8', start, end);
    const text = toLowercase ? original.toLowerCase() : original;
    words.set(
      (gaps ? regex.split(text) : regex.findAll(text)).filter((word) => word.length >= minTokenLength),
    );
    return words;
  };
}
