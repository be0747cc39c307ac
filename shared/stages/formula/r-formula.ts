import { type DataType, type Field, NULL_CODE, nameKey, type StringColumn } from '../../data/table/column.ts';
import { takeRows } from '../../data/table/take.ts';
import { UserError } from '../../errors.ts';
import { unknownColumn } from '../../suggest.ts';
import { mergeLabels, orderLabels, tallyLabels } from '../category/labels.ts';
import type { ColumnInfo } from '../column-info.ts';
import { defineStage, type Estimator, type Learner, mergeByColumn, type ParamsOf } from '../definition.ts';
import type { ParamKit } from '../param-kit.ts';
import type { Tally } from '../text/tally.ts';
import { compileFormula, type FormulaState } from './encode.ts';
import { parseFormula } from './parse.ts';
import { DOT, TermAlgebra } from './terms.ts';

const params = ({ z, columnName, handleInvalid, labelOrder, parsedBy }: ParamKit) =>
  z.strictObject({
    formula: parsedBy(parseFormula),
    featuresCol: columnName.default('features'),
    // The label is made apart from the stages, so these two change nothing here.
    labelCol: columnName.default('label'),
    forceIndexLabel: z.boolean().default(false),
    handleInvalid,
    stringIndexerOrderType: labelOrder,
  });

const NOT_IN_DOT: DataType[] = ['date', 'timestamp', 'tokens'];

type Params = ParamsOf<typeof params>;

export const rFormula = defineStage({
  params,
  resolve,
  links(params, state: FormulaState = withoutDots(params)) {
    return [
      {
        reads: [...new Set(state.terms.flat())],
        writes: params.featuresCol,
        dropsRows: params.handleInvalid === 'skip',
        compile: (inputs) => compileFormula(state, inputs, params),
      },
    ];
  },
  learnsFrom: ({ levels }) => levels.map(({ column }) => column),
  estimator: (params, inputs, resolved = withoutDots(params)): Estimator<FormulaState> =>
    inputs.length === 0 ? { state: resolved } : levelLearner(params, inputs, resolved),
});

/** As much as can be said before the columns are known. */
function withoutDots({ formula }: Params): FormulaState {
  const { terms, hasIntercept } = parseFormula(formula);
  // A deleted name counts too, so that a misspelt one is noticed.
  const named = terms.flatMap(({ factors }) => factors.filter((factor) => factor !== DOT));
  return { terms: named.map((name) => [name]), hasIntercept, levels: [] };
}

function resolve({ formula }: Params, fields: Field[], excluded: ReadonlySet<string>): FormulaState {
  const { response = '', terms: written, hasIntercept } = parseFormula(formula);
  const byKey = new Map(fields.map((field) => [nameKey(field.name), field]));
  const fieldOf = (name: string) => {
    const field = byKey.get(nameKey(name));
    if (!field)
      throw unknownColumn(
        name,
        fields.map((known) => known.name),
      );
    return field;
  };
  const isLeftOut = (name: string) => nameKey(name) === nameKey(response) || excluded.has(nameKey(name));
  // Spark passes over a misspelt deletion, and so trains on the column that was meant to go.
  for (const { factors } of written)
    for (const name of factors) if (name !== DOT && !isLeftOut(name)) fieldOf(name);
  const dotColumns = fields.filter(({ name, type }) => !isLeftOut(name) && !NOT_IN_DOT.includes(type));
  const terms = new TermAlgebra()
    .resolve(
      written,
      dotColumns.map(({ name }) => name),
    )
    .map((term) => term.map((name) => fieldOf(name).name));
  if (terms.length === 0)
    throw new UserError('bad-formula', 'The formula leaves no features. Name a column after "~".');
  const texts = [...new Set(terms.flat())].filter((name) => fieldOf(name).type === 'string').sort();
  return { terms, hasIntercept, levels: texts.map((column) => ({ column, labels: [] })) };
}

function levelLearner(
  params: Params,
  inputs: ColumnInfo[],
  resolved: FormulaState,
): Learner<FormulaState, Tally[]> {
  return {
    summarize(columns: StringColumn[], { rows }) {
      // Spark fits an indexer for each column in turn, so under `skip` each loses the nulls of those before.
      let left = params.handleInvalid === 'skip' ? new Uint32Array(rows).map((_, row) => row) : undefined;
      return columns.map((column, at) => {
        left = left?.filter((row) => column.codes[row] !== NULL_CODE);
        return tallyLabels(left ? takeRows(column, left) : column, inputs[at], params.handleInvalid);
      });
    },
    merge: (parts) => mergeByColumn(parts, (tallies, at) => mergeLabels(tallies, inputs[at])),
    finish(tallies) {
      const labels = tallies.map((tally) => orderLabels(tally, params.stringIndexerOrderType));
      return {
        state: {
          ...resolved,
          levels: resolved.levels.map(({ column }, at) => ({ column, labels: labels[at] })),
        },
      };
    },
  };
}
