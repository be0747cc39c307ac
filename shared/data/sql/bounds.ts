import { UserError } from '../../errors.ts';
import type { ScalarType } from '../table/column.ts';
import { Table } from '../table/table.ts';
import { numberColumn, stringColumn } from '../table/values.ts';
import { compileExpression } from './compile.ts';
import { cellAt } from './engine/node.ts';
import type { Cell, Expression } from './expression.ts';
import { byRange } from './pruning/by-range.ts';
import type { BoundsOf, ColumnBounds } from './pruning/column-bounds.ts';
import { ANYTHING, all, any, negate, type Outcomes } from './pruning/outcomes.ts';
import { referencedColumns } from './references.ts';
import { isFloating } from './types.ts';

export type { ColumnBounds };

const MAX_COMBINATIONS = 64;

/** False only if no row within the bounds can pass the filter. */
export function mayMatch(filter: Expression, boundsOf: BoundsOf): boolean {
  try {
    return outcomes(filter, boundsOf).mayHold;
  } catch (error) {
    // Reading the rows will report what is wrong with the filter.
    if (error instanceof UserError) return true;
    throw error;
  }
}

function outcomes(condition: Expression, boundsOf: BoundsOf): Outcomes {
  if (condition.kind !== 'call') return byEvaluation(condition, boundsOf) ?? ANYTHING;
  const { name, args } = condition;
  if (name === 'and') return all(args.map((arg) => outcomes(arg, boundsOf)));
  if (name === 'or') return any(args.map((arg) => outcomes(arg, boundsOf)));
  if (name === 'not') return negate(outcomes(args[0], boundsOf));
  return byEvaluation(condition, boundsOf) ?? byRange(condition, boundsOf);
}

/** Where each column has one value, as a partition's has, any condition can simply be tried. */
function byEvaluation(condition: Expression, boundsOf: BoundsOf): Outcomes | undefined {
  const columns: { name: string; type: ScalarType; cells: Cell[]; stride: number }[] = [];
  let rows = 1;
  for (const name of referencedColumns(condition)) {
    const bounds = boundsOf(name);
    if (bounds?.min === undefined || bounds.min !== bounds.max) return undefined;
    const cells: Cell[] = bounds.hasNulls ? [bounds.min, null] : [bounds.min];
    if (isFloating(bounds.type)) cells.push(Number.NaN, ...(bounds.min === 0 ? [-bounds.min] : []));
    columns.push({ name, type: bounds.type, cells, stride: rows });
    rows *= cells.length;
    if (rows > MAX_COMBINATIONS) return undefined;
  }
  const table = new Table(
    rows,
    columns.map(({ name, type, cells, stride }) => {
      const spread = Array.from({ length: rows }, (_, row) => cells[Math.floor(row / stride) % cells.length]);
      if (type === 'string')
        return [name, stringColumn(spread.map((cell) => (cell === null ? null : String(cell))))];
      return [
        name,
        numberColumn(
          type,
          spread.map((cell) => (cell === null ? null : Number(cell))),
        ),
      ];
    }),
  );
  const { type, evaluate } = compileExpression(condition, table.fields);
  if (type !== 'boolean') return ANYTHING;
  const result = evaluate(table);
  const seen = Array.from({ length: rows }, (_, row) => cellAt(result, row));
  return { mayHold: seen.includes(1), mayFail: seen.includes(0) };
}
