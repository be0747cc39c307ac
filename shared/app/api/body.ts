import { quote, UserError } from '../../errors.ts';
import type { Row } from '../../model/predictor.ts';
import { check, ENVELOPES, rowList } from './schemas.ts';

/** One row, a list of rows, or one of MLflow's envelopes. */
export function rowsOfJson(body: unknown): Row[] {
  if (!isObject(body) || Array.isArray(body))
    return checkRows(Array.isArray(body) ? body : [body], 'The body');
  // A column that shares an envelope's name is still a column, if it holds a single value or a vector.
  if (holdsRows(body.dataframe_records)) return checkRows(body.dataframe_records, 'dataframe_records');
  if (holdsRows(body.instances)) return checkRows(body.instances, 'instances');
  if (isObject(body.dataframe_split)) return rowsOfSplit(body.dataframe_split);
  return [body];
}

function rowsOfSplit(split: unknown): Row[] {
  const { columns, data } = check(ENVELOPES.dataframe_split, split, 'dataframe_split');
  const repeated =
    new Set(columns).size < columns.length &&
    columns.toSorted().find((name, i, sorted) => name === sorted[i + 1]);
  if (typeof repeated === 'string') {
    throw new UserError('bad-request', `dataframe_split names ${quote(repeated)} twice. Remove one.`, {
      column: repeated,
    });
  }
  return data.map((cells, index) => {
    if (cells.length !== columns.length) {
      const message = `Row ${index + 1} has ${cells.length} values for ${columns.length} columns. Give one for each, null where there is none.`;
      throw new UserError('bad-request', message, { row: index + 1 });
    }
    return Object.fromEntries(columns.map((name, i) => [name, cells[i]]));
  });
}

/** Returns the rows themselves: the schema's copy would lose a column named `__proto__`. */
function checkRows(rows: unknown, what: string): Row[] {
  check(rowList, rows, what);
  return rows as Row[];
}

function holdsRows(value: unknown): boolean {
  return isObject(value) && !(Array.isArray(value) && typeof value[0] === 'number');
}

function isObject(value: unknown): value is Row {
  return typeof value === 'object' && value !== null;
}
