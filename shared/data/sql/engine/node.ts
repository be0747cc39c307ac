import {
  type Column,
  isNumberColumn,
  NULL_CODE,
  type NumberColumn,
  type ScalarColumn,
  type StringColumn,
} from '../../table/column.ts';
import { Table } from '../../table/table.ts';
import { numberColumn, stringColumn } from '../../table/values.ts';
import type { Cell, SqlType } from '../expression.ts';

/**
 * Computes a node for `out.length` rows. An input may be a constant, which has one row (see `rowMask`).
 * Numbers go into `out` and never share an input's values, whose memory is reused.
 */
export type Kernel = (inputs: readonly ScalarColumn[], out: Float64Array, table: Table) => ScalarColumn;

/** A typed step of an expression. Nodes may be shared; each is computed once. */
export interface Node {
  type: SqlType;
  inputs: readonly Node[];
  run: Kernel;
  constant?: ScalarColumn;
  /** Written as such: Spark sizes a decimal by a literal's digits, not by its type. */
  isLiteral?: boolean;
  /** For filters: the node is the AND of its inputs. */
  isConjunction?: boolean;
  /** For filters: the node is true exactly within this range. */
  range?: Range;
}

/** Both ends are included, and a `high` of Infinity also includes NaN. */
export interface Range {
  subject: Node;
  low: number;
  high: number;
}

/** `row & rowMask(array)` is the row of a column, and 0 of a constant. */
export const rowMask = (array: ArrayLike<number>): number => (array.length === 1 ? 0 : -1);

export function constant(type: SqlType, value: Cell): Node {
  const column =
    type === 'string'
      ? stringColumn([value === null ? null : String(value)])
      : numberColumn('double', [value === null ? null : Number(value)]);
  return { type, inputs: [], run: () => column, constant: column };
}

/** Undefined unless the node is a constant. */
export const constantValue = (node: Node): Cell | undefined => node.constant && cellAt(node.constant, 0);

const ONE_ROW = new Table(1);

/** A node, computed at once if its inputs are constants. */
export function operation(type: SqlType, inputs: readonly Node[], run: Kernel): Node {
  const constants = inputs.flatMap((input) => input.constant ?? []);
  if (constants.length < inputs.length) return { type, inputs, run };
  return constant(type, cellAt(run(constants, new Float64Array(1), ONE_ROW), 0));
}

/** An operation that is null when any input is. Its kernel never meets a null constant. */
export function strictOperation(type: SqlType, inputs: readonly Node[], run: Kernel): Node {
  return inputs.some((input) => constantValue(input) === null)
    ? constant(type, null)
    : operation(type, inputs, run);
}

export function cellAt(column: ScalarColumn, row: number): Cell {
  if (column.type === 'string') {
    const code = column.codes[row & rowMask(column.codes)];
    return code === NULL_CODE ? null : column.dictionary.get(code);
  }
  const at = row & rowMask(column.values);
  return column.nulls?.[at] === 1 ? null : column.values[at];
}

/** Inside a program every number is a double; its node knows the SQL type. */
export const numbers = (values: Float64Array, nulls?: Uint8Array): NumberColumn => ({
  type: 'double',
  values,
  nulls,
});

export function asNumbers(column: Column): NumberColumn {
  if (!isNumberColumn(column)) throw new Error(`An expression compiled for numbers met ${column.type}`);
  return column;
}

export function asStrings(column: Column): StringColumn {
  if (column.type !== 'string') throw new Error(`An expression compiled for text met ${column.type}`);
  return column;
}

export function eitherNull(a: Uint8Array | undefined, b: Uint8Array | undefined): Uint8Array | undefined {
  if (!a || !b || a === b) return a ?? b;
  const nulls = new Uint8Array(a.length);
  for (let row = 0; row < nulls.length; row++) nulls[row] = a[row] | b[row];
  return nulls;
}
