import { NULL_CODE, type ScalarColumn, type ScalarType } from '../../table/column.ts';
import { Table } from '../../table/table.ts';
import { takeRows } from '../../table/take.ts';
import { columnType } from '../types.ts';
import { rowOfEachCode } from './distinct.ts';
import { asNumbers, asStrings, type Kernel, type Node } from './node.ts';
import { compileProgram } from './program.ts';

type Evaluate = (table: Table) => ScalarColumn;

export function columnNode(name: string, type: ScalarType): Node {
  const expect = type === 'string' ? asStrings : asNumbers;
  return { type, inputs: [], run: (_inputs, _out, table) => expect(table.column(name)) };
}

/** All that SQL can see of a vector: zeros, and null where it is null. */
export function vectorNullsNode(name: string): Node {
  const run: Kernel = (_inputs, out, table) => {
    const column = table.column(name);
    return {
      type: 'double',
      values: out.fill(0),
      nulls: column.type === 'vector' ? column.nulls : undefined,
    };
  };
  return { type: 'double', inputs: [], run };
}

/** Evaluates a node into a column that is the caller's to keep. */
export function evaluator(node: Node): Evaluate {
  const program = compileProgram(node);
  const type = columnType(node.type);
  return (table) => {
    const result = node.constant ? takeRows(node.constant, new Uint32Array(table.rows)) : program(table);
    if (type === 'string') return result;
    const { values, nulls } = asNumbers(result);
    // Constants and the table's own columns are not in the program's buffers.
    return { type, values: node.inputs.length === 0 ? values : values.slice(), nulls };
  };
}

/** For an expression of one text column: evaluates it for each entry of the dictionary, not for each row. */
export function byEntry(evaluate: Evaluate, name: string): Evaluate {
  return (table) => {
    const column = asStrings(table.column(name));
    const { codes, dictionary } = column;
    if (dictionary.size >= codes.length / 4) return evaluate(table);
    // An entry that no row uses must not be evaluated: a filter may have removed it for the error it gives.
    const rows = Uint32Array.from(rowOfEachCode(column), (row) => Math.max(row, 0));
    const results = evaluate(new Table(rows.length, [[name, takeRows(column, rows)]]));
    if (results.type === 'string') return { ...results, codes: spreadCodes(results.codes, codes) };
    const entryOf = new Uint32Array(codes.length);
    for (let row = 0; row < codes.length; row++) entryOf[row] = codes[row] - NULL_CODE;
    return takeRows(results, entryOf);
  };
}

function spreadCodes(results: Int32Array, codes: Int32Array): Int32Array {
  const spread = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) spread[row] = results[codes[row] - NULL_CODE];
  return spread;
}
