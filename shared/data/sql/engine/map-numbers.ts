import type { SqlType } from '../expression.ts';

import { asNumbers, eitherNull, type Node, numbers, rowMask, strictOperation } from './node.ts';

/** Applies a function of one or two numbers to each row. Null in, null out. */
export function mapNumbers(
  type: SqlType,
  inputs: readonly Node[],
  compute: (a: number, b: number) => number | null,
): Node {
  return strictOperation(type, inputs, (columns, out) => {
    const left = asNumbers(columns[0]);
    const right = asNumbers(columns[columns.length - 1]);
    const given = eitherNull(left.nulls, right.nulls);
    const a = left.values;
    const b = right.values;
    const maskA = rowMask(a);
    const maskB = rowMask(b);
    let made: Uint8Array | undefined;
    for (let row = 0; row < out.length; row++) {
      const value = given?.[row] === 1 ? 0 : compute(a[row & maskA], b[row & maskB]);
      out[row] = value ?? 0;
      if (value === null) {
        made ??= new Uint8Array(out.length);
        made[row] = 1;
      }
    }
    return numbers(out, eitherNull(given, made));
  });
}

/** As `mapNumbers`, for the operators common enough to have a loop of their own. */
export function loopNumbers(
  type: SqlType,
  inputs: readonly [Node, Node],
  loop: (a: Float64Array, b: Float64Array, out: Float64Array) => void,
): Node {
  return strictOperation(type, inputs, (columns, out) => {
    const left = asNumbers(columns[0]);
    const right = asNumbers(columns[1]);
    loop(left.values, right.values, out);
    return numbers(out, eitherNull(left.nulls, right.nulls));
  });
}
