import { UserError } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { NULL_CODE, type ScalarColumn } from '../../table/column.ts';
import { Dictionary } from '../../table/dictionary.ts';
import type { Cell, SqlType } from '../expression.ts';
import { type Groups, groupRows, rowOfEachCode } from './distinct.ts';
import { cellAt, type Kernel, type Node, numbers, operation, strictOperation } from './node.ts';

type Compute = (cells: Cell[]) => Cell;

export function checkTextLength(length: number, limit = LIMITS.fieldBytes, what = 'a text'): void {
  if (length <= limit) return;
  throw new UserError(
    'sql-text-too-long',
    `An expression makes ${what} longer than ${limit / MIB} MiB. Shorten it, for example with left().`,
  );
}

/** Applies a function once to each distinct combination of its inputs' values. Null in, null out. */
export function mapCells(type: SqlType, inputs: readonly Node[], compute: Compute): Node {
  const strict = (cells: Cell[]) => (cells.includes(null) ? null : compute(cells));
  return strictOperation(type, inputs, distinctKernel(type, inputs, strict));
}

/** As `mapCells`, for a function that is also given nulls. */
export function mapNullableCells(type: SqlType, inputs: readonly Node[], compute: Compute): Node {
  return operation(type, inputs, distinctKernel(type, inputs, compute));
}

function distinctKernel(type: SqlType, inputs: readonly Node[], compute: Compute): Kernel {
  const varying = inputs.flatMap((input, index) => (input.constant ? [] : index));
  return (columns, out) => {
    const resultAt = (row: number) => compute(columns.map((column) => cellAt(column, row)));
    const lone = varying.length === 1 ? columns[varying[0]] : undefined;
    if (type !== 'string' && lone?.type === 'string' && lone.dictionary.size < out.length / 4) {
      // A test or a cast of a few categories: their codes already are the groups.
      const results = Array.from(rowOfEachCode(lone), (row) => (row < 0 ? 0 : resultAt(row)));
      return spreadNumbers(results, lone.codes, -NULL_CODE, out);
    }
    const groups =
      out.length === 1
        ? { groupOf: new Int32Array(1), firstRows: [0] }
        : groupRows(varying.map((index) => columns[index]));
    if (type === 'string') return spreadStrings(groups, resultAt);
    return spreadNumbers(groups.firstRows.map(resultAt), groups.groupOf, 0, out);
  };
}

/** Past this many, results are prose rather than categories, and looking for repeats costs more than it saves. */
const MERGED_ENTRIES = 4096;

/** Turns `groupOf` into the result's codes, in place. */
function spreadStrings({ groupOf, firstRows }: Groups, resultAt: (row: number) => Cell): ScalarColumn {
  const entries: string[] = [];
  const codeOf = new Map<string, number>();
  let length = 0;
  const codes = firstRows.map((row) => {
    const result = resultAt(row);
    if (result === null) return NULL_CODE;
    const text = String(result);
    checkTextLength(text.length);
    length += text.length;
    checkTextLength(length, LIMITS.rowGroupBytes, 'a column');
    if (entries.length >= MERGED_ENTRIES) return entries.push(text) - 1;
    const code = codeOf.get(text) ?? entries.push(text) - 1;
    codeOf.set(text, code);
    return code;
  });
  if (entries.length < codes.length)
    for (let row = 0; row < groupOf.length; row++) groupOf[row] = codes[groupOf[row]];
  return { type: 'string', codes: groupOf, dictionary: Dictionary.ofStrings(entries) };
}

function spreadNumbers(
  results: readonly Cell[],
  groupOf: Int32Array,
  offset: number,
  out: Float64Array,
): ScalarColumn {
  const values = new Float64Array(results.length);
  for (let group = 0; group < values.length; group++) values[group] = Number(results[group]);
  for (let row = 0; row < out.length; row++) out[row] = values[groupOf[row] + offset];
  if (!results.includes(null)) return numbers(out);
  const nulls = new Uint8Array(out.length);
  for (let row = 0; row < out.length; row++) nulls[row] = +(results[groupOf[row] + offset] === null);
  return numbers(out, nulls);
}
