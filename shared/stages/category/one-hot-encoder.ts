import type { NumberColumn } from '../../data/table/column.ts';
import { quote } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { type ColumnInfo, expectKind, NO_LEVEL, vectorFrom } from '../column-info.ts';
import { defineStage, type Estimator, type Learner, mergeByColumn } from '../definition.ts';
import { checkColumnPairs, linkPairs } from '../params.ts';
import type { HandleInvalid, StagePass } from '../stage-pass.ts';
import { assemble, levelPart } from '../vector/assemble.ts';
import { levelLayout } from '../vector/blocks.ts';

interface State {
  /** Before `keep` adds one and `dropLast` takes one away. */
  categorySizes: number[];
}

export const oneHotEncoder = defineStage({
  params: ({ z, handleInvalid, oneOrMoreColumns }) =>
    z
      .strictObject({
        ...oneOrMoreColumns,
        dropLast: z.boolean().default(true),
        handleInvalid: handleInvalid.unwrap().exclude(['skip']).optional(),
      })
      .superRefine(checkColumnPairs),
  links: (params, state?: State) =>
    linkPairs(params, (input, at) => {
      if (input.type !== 'boolean') expectKind(input, 'numbers');
      const categories = state?.categorySizes[at] ?? 0;
      const size = Math.max(
        0,
        categories + Number(params.handleInvalid === 'keep') - Number(params.dropLast),
      );
      const needsNoCheck = input.indexed && input.levels?.count === categories && !params.handleInvalid;
      return {
        output: {
          ...vectorFrom(input, levelLayout(input, size, categories)),
          oneHotOf: needsNoCheck ? input : undefined,
        },
        apply([column]: NumberColumn[], run) {
          const levels = needsNoCheck
            ? column.values
            : checkLevels(column, input, categories, params.handleInvalid, run);
          return assemble([levelPart(levels, size)], run.rows);
        },
      };
    }),
  estimator(_, inputs): Estimator<State> {
    const known = inputs.flatMap((input) => input.levels?.count ?? []);
    return known.length === inputs.length ? { state: { categorySizes: known } } : sizeLearner(inputs);
  },
});

function sizeLearner(inputs: ColumnInfo[]): Learner<State, number[]> {
  return {
    summarize: (columns: NumberColumn[], run) =>
      inputs.map((input, at) => input.levels?.count ?? countCategories(columns[at], input, run)),
    merge: (parts) => mergeByColumn(parts, (sizes) => sizes.reduce((a, b) => Math.max(a, b))),
    finish: (categorySizes) => ({ state: { categorySizes } }),
  };
}

function countCategories({ values, nulls }: NumberColumn, input: ColumnInfo, run: StagePass): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) {
    if (nulls?.[row]) continue;
    const value = values[row];
    if (!Number.isInteger(value) || value < 0 || value >= LIMITS.categories) {
      const message = `${quote(input.name)} holds ${value}, not a whole number from 0 to ${LIMITS.categories - 1}. Put it through a StringIndexer first.`;
      throw run.fault('bad-index', message, row, input.source);
    }
    if (value >= count) count = value + 1;
  }
  return count;
}

function checkLevels(
  { values, nulls }: NumberColumn,
  input: ColumnInfo,
  categories: number,
  handleInvalid: HandleInvalid,
  run: StagePass,
): Float64Array {
  const levels = new Float64Array(values.length);
  const unseen: number[] = [];
  for (let row = 0; row < values.length; row++) {
    if (!nulls?.[row] && values[row] >= 0 && values[row] < categories) levels[row] = Math.trunc(values[row]);
    else if (handleInvalid === 'keep') levels[row] = categories;
    else {
      levels[row] = NO_LEVEL;
      unseen.push(row);
    }
  }
  if (unseen.length > 0) {
    run.meetUnseen(unseen, input, nulls?.[unseen[0]] ? null : String(values[unseen[0]]), handleInvalid);
  }
  return levels;
}
