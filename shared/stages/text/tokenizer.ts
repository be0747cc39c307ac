import type { StringColumn } from '../../data/table/column.ts';
import { derivedFrom, expectKind } from '../column-info.ts';
import { defineStage } from '../definition.ts';
import { linkPairs } from '../params.ts';
import { splitAtWhitespace, tokenize } from './split.ts';

export const tokenizer = defineStage({
  params: ({ z, oneColumn }) => z.strictObject(oneColumn),
  links: (params) =>
    linkPairs(params, (input) => {
      expectKind(input, 'text');
      return {
        output: { ...derivedFrom(input, 'tokens'), wordsOf: input },
        apply: ([text]: StringColumn[]) => tokenize(text, splitAtWhitespace),
      };
    }),
});
