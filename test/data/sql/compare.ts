import { compileExpression } from '../../../shared/data/sql/compile.ts';
import { cellAt } from '../../../shared/data/sql/engine/node.ts';
import { parseExpression } from '../../../shared/data/sql/parse.ts';
import { parseSelect } from '../../../shared/data/sql/select.ts';
import { UserError } from '../../../shared/errors.ts';
import { ROWS } from './rows.ts';

const INEXACT = /^(cbrt|exp|expm1|ln|log|log10|log2|log1p|a?sinh?|a?cosh?|a?tanh?|pow|power|hypot|atan2)\(/;
const LAST_BITS = 1e-15;

/** JSON has no NaN, infinity or -0, so those travel as text. */
export const toJsonCell = (cell) =>
  Object.is(cell, -0) ? '-0.0' : typeof cell === 'number' && !Number.isFinite(cell) ? String(cell) : cell;

function evaluate(sql, tables) {
  try {
    const { type, evaluate } = compileExpression(parseExpression(sql), ROWS.fields);
    const values = tables.flatMap((table) => {
      const column = evaluate(table);
      return Array.from({ length: table.rows }, (_, row) => toJsonCell(cellAt(column, row)));
    });
    return { type, values };
  } catch (error) {
    if (error instanceof UserError) return { error: error.message };
    throw error;
  }
}

// The rows together, one by one as in a request, and repeated as in a shard, take different paths.
const everyRow = (times) => Uint32Array.from({ length: ROWS.rows * times }, (_, row) => row % ROWS.rows);
const TABLES = [
  ROWS,
  ...Array.from(everyRow(1), (row) => ROWS.take(Uint32Array.of(row))),
  ROWS.take(everyRow(5)),
];

/** How our answer differs from Spark's in type, value or refusal; undefined if it doesn't. */
export function differenceFrom(spark) {
  const ours = evaluate(spark.sql, TABLES);
  if (ours.error || spark.error) {
    return ours.error && spark.error
      ? undefined
      : `${spark.sql}: ${ours.error ?? `Spark refuses: ${spark.error}`}`;
  }
  const type = spark.type
    .replace(/^(decimal.*|void)$/, 'double')
    .replace('bigint', 'long')
    .replace(/tinyint|smallint/, 'int');
  if (type !== ours.type) return `${spark.sql}: ${ours.type}, but ${spark.type} in Spark`;
  const tolerance = INEXACT.test(spark.sql) ? LAST_BITS : 0;
  const at = ours.values.findIndex((value, i) => {
    const expected = spark.values[i % ROWS.rows];
    return (
      value !== expected &&
      !(
        typeof expected === 'number' &&
        typeof value === 'number' &&
        Math.abs(value - expected) <= tolerance * Math.abs(expected)
      )
    );
  });
  if (at < 0) return undefined;
  const shown = [ours.values[at], spark.values[at % ROWS.rows]].map((value) => JSON.stringify(value));
  return `${spark.sql}: row ${at} is ${shown[0]}, but ${shown[1]} in Spark`;
}

export const nameOf = (sql) => parseSelect(`SELECT ${sql} FROM __THIS__`).items[0].name;
