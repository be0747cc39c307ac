import type { ScalarColumn } from '../../data/table/column.ts';
import { LIMITS } from '../../limits.ts';
import { expectKind } from '../column-info.ts';
import { defineStage, type Learner, mergeByColumn } from '../definition.ts';
import { checkColumnPairs, linkPairs } from '../params.ts';
import type { Tally } from '../text/tally.ts';
import { compileIndexer, mergeLabels, orderLabels, tallyLabels } from './labels.ts';

interface State {
  labelsArray: string[][];
}

export const stringIndexer = defineStage({
  params: ({ z, handleInvalid, labelOrder, oneOrMoreColumns }) =>
    z
      .strictObject({
        ...oneOrMoreColumns,
        handleInvalid,
        stringOrderType: labelOrder,
        minFrequency: z.int().min(1).optional(),
        maxCategories: z.int().min(1).max(LIMITS.categories).optional(),
      })
      .superRefine(checkColumnPairs),
  links: (params, state?: State) =>
    linkPairs(params, (input, at) => {
      expectKind(input, 'single values');
      const { output, index } = compileIndexer(input, state?.labelsArray[at] ?? [], params.handleInvalid);
      return { output, apply: ([column]: ScalarColumn[], run) => index(column, run) };
    }),
  estimator: (params, inputs): Learner<State, Tally[]> => ({
    summarize: (columns: ScalarColumn[]) =>
      columns.map((column, at) => tallyLabels(column, inputs[at], params.handleInvalid)),
    merge: (parts) => mergeByColumn(parts, (tallies, at) => mergeLabels(tallies, inputs[at])),
    finish: (tallies) => ({
      state: { labelsArray: tallies.map((tally) => orderLabels(tally, params.stringOrderType, params)) },
    }),
  }),
});
