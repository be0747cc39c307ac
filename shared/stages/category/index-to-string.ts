import { NULL_CODE, type NumberColumn } from '../../data/table/column.ts';
import { Dictionary } from '../../data/table/dictionary.ts';
import { quote, UserError } from '../../errors.ts';
import { derivedFrom, expectKind } from '../column-info.ts';
import { defineStage } from '../definition.ts';
import { linkPairs } from '../params.ts';

export const indexToString = defineStage({
  params: ({ z, oneColumn }) => z.strictObject({ ...oneColumn, labels: z.array(z.string()).optional() }),
  links: (params) =>
    linkPairs(params, (input) => {
      expectKind(input, 'numbers');
      const labels = params.labels?.length ? params.labels : input.levels?.values;
      if (!labels) {
        throw new UserError('bad-stage', `No StringIndexer made ${quote(input.name)}, so give its labels.`);
      }
      const dictionary = Dictionary.ofStrings(labels);
      return {
        output: derivedFrom(input, 'string'),
        apply([{ values, nulls }]: NumberColumn[], run) {
          const codes = new Int32Array(values.length);
          for (let row = 0; row < codes.length; row++) {
            if (nulls?.[row]) codes[row] = NULL_CODE;
            else if (values[row] > -1 && values[row] < labels.length) codes[row] = values[row];
            else {
              const message = `${quote(input.name)} holds ${values[row]}, but there are ${labels.length} labels. Give a label for each index.`;
              throw run.fault('bad-index', message, row, input.source);
            }
          }
          return { type: 'string', codes, dictionary };
        },
      };
    }),
});
