import { NULL_CODE } from '../../table/column.ts';
import { coerce } from '../engine/convert.ts';
import * as loops from '../engine/loops.ts';
import { loopNumbers } from '../engine/map-numbers.ts';
import { asNumbers, constant, type Node, numbers, operation, rowMask } from '../engine/node.ts';
import type { Family, SqlFunction } from './definition.ts';

/** AND or OR. One side that has the `deciding` value settles the result even if the other is null. */
function connective(deciding: 0 | 1, loop: typeof loops.multiply): (a: Node, b: Node) => Node {
  return (a, b) =>
    operation('boolean', [a, b], (columns, out) => {
      const { values: left, nulls: leftNulls } = asNumbers(columns[0]);
      const { values: right, nulls: rightNulls } = asNumbers(columns[1]);
      if (!leftNulls && !rightNulls) {
        loop(left, right, out);
        return numbers(out);
      }
      const nulls = new Uint8Array(out.length);
      for (let row = 0, x = rowMask(left), y = rowMask(right); row < out.length; row++) {
        const leftNull = leftNulls ? leftNulls[row & x] : 0;
        const rightNull = rightNulls ? rightNulls[row & y] : 0;
        const decided =
          (+(left[row & x] === deciding) & ~leftNull) | (+(right[row & y] === deciding) & ~rightNull);
        out[row] = decided ^ deciding ^ 1;
        nulls[row] = (leftNull | rightNull) & ~decided;
      }
      return numbers(out, nulls);
    });
}

const both = connective(0, loops.multiply);

export function and(a: Node, b: Node): Node {
  const node = both(a, b);
  return { ...node, isConjunction: !node.constant };
}

export const or = connective(1, loops.either);
export const not = (node: Node): Node => loopNumbers('boolean', [constant('int', 1), node], loops.subtract);

export function isNull(node: Node): Node {
  return operation('boolean', [node], ([column], out) => {
    if (column.type === 'string')
      for (let row = 0; row < out.length; row++) out[row] = +(column.codes[row] === NULL_CODE);
    else if (column.nulls) out.set(column.nulls);
    else out.fill(0);
    return numbers(out);
  });
}

const joining = (join: (a: Node, b: Node) => Node): SqlFunction => ({
  arity: [2, Infinity],
  build: (args, name) =>
    args
      .map((arg) => coerce(arg, 'boolean', `each side of ${name.toUpperCase()}`))
      .reduce((a, b) => join(a, b)),
});

export const logic: Family = {
  and: joining(and),
  or: joining(or),
  not: { arity: [1, 1], build: ([arg]) => not(coerce(arg, 'boolean', 'what follows NOT')) },
  isnull: { arity: [1, 1], build: ([arg]) => isNull(arg) },
  isnotnull: { arity: [1, 1], build: ([arg]) => not(isNull(arg)) },
};
