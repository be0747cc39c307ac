// A fitted formula spelt out as indexes, one-hot vectors and products, which Spark and ONNX both have.

import { findField } from '../data/table/column.ts';
import { quote, UserError } from '../errors.ts';
import { compileIndexer } from '../stages/category/labels.ts';
import { type ColumnInfo, layoutOf } from '../stages/column-info.ts';
import type { ScoringStep } from './scoring-steps.ts';

export interface FormulaFactor {
  column: ColumnInfo;
  /** The width of its one-hot vector. Without one it counts as the number or vector that it is. */
  width?: number;
}

export interface FormulaParts {
  /** The text columns, each with the column of its indexes. */
  indexes: { input: ColumnInfo; labels: string[]; output: ColumnInfo }[];
  /** The features of a term are the products of those of its factors, the last varying fastest. */
  terms: FormulaFactor[][];
}

export function formulaParts({
  state,
  links: [{ inputs }],
  handleInvalid,
}: ScoringStep<'RFormula'>): FormulaParts {
  const indexes = state.levels.flatMap(({ column, labels }) => {
    const input = findField(inputs, column);
    if (!input) return [];
    return {
      input,
      labels,
      output: { ...compileIndexer(input, labels, handleInvalid).output, name: `${column}_index` },
    };
  });
  const indexOf = new Map(indexes.map(({ input, output }) => [input, output]));
  let keepsAllLevels = !state.hasIntercept;

  const terms = state.terms.map((names): FormulaFactor[] => {
    const columns = names.flatMap((name) => findField(inputs, name) ?? []);
    if (columns.length > 1) return columns.map((column) => interactionFactor(indexOf.get(column) ?? column));
    const index = indexOf.get(columns[0]);
    if (!index) return [{ column: columns[0] }];
    const width = Math.max(0, (index.levels?.count ?? 0) - Number(!keepsAllLevels));
    keepsAllLevels = false;
    return [{ column: index, width }];
  });
  return { indexes, terms };
}

function interactionFactor(column: ColumnInfo): FormulaFactor {
  const count = column.levels?.count ?? 0;
  if (column.type !== 'vector') return { column, width: count > 1 ? count : undefined };
  const { size, levels } = layoutOf(column);
  for (let index = 0; levels && index < size; index++) {
    if ((levels(index)?.count ?? 0) < 2) continue;
    throw new UserError(
      'not-exportable',
      `An interaction can't be exported with the vector ${quote(column.name)}, which holds category numbers. Name its columns in the formula, or encode them with OneHotEncoder first.`,
    );
  }
  return { column };
}
