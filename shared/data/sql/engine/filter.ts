import type { Table } from '../../table/table.ts';
import { asNumbers, constant, constantValue, type Kernel, type Node, numbers, type Range } from './node.ts';
import { compileProgram } from './program.ts';

/** Gives the rows where a condition is true. A filter may take null for false, so its ANDs fuse with their operands. */
export function rowFilter(condition: Node): (table: Table) => Uint32Array {
  const program = compileProgram(rangesOf(condition).reduce(within, constant('boolean', 1)));
  return (table) => rowsLeft(asNumbers(program(table)).nulls ?? new Uint8Array(table.rows));
}

/** The condition as ranges that must all hold, one for each node that it tests. */
function rangesOf(condition: Node): Range[] {
  const ranges = new Map<Node, Range>();
  const pending = [condition];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.isConjunction) pending.push(...node.inputs);
    else {
      const { subject, low, high } = (!node.constant && node.range) || { subject: node, low: 1, high: 1 };
      const known = ranges.get(subject) ?? { low, high };
      ranges.set(subject, {
        subject,
        low: Math.max(low, known.low),
        high: Math.min(high, known.high),
      });
    }
  }
  return [...ranges.values()];
}

/** A node that is null in the rows that have failed so far. It adds to the flags of the node before it. */
function within(before: Node, { subject, low, high }: Range): Node {
  const run: Kernel = (columns, out) => {
    const failed = asNumbers(columns[0]).nulls ?? new Uint8Array(out.length);
    const { values, nulls } = asNumbers(columns[1]);
    if (subject.constant) {
      if (constantValue(subject) !== 1) failed.fill(1);
    } else {
      markOutside(values, low, high, failed);
      if (nulls) for (let row = 0; row < failed.length; row++) failed[row] |= nulls[row];
    }
    return numbers(out, failed);
  };
  return { type: 'boolean', inputs: [before, subject], run };
}

function markOutside(values: Float64Array, low: number, high: number, failed: Uint8Array): void {
  if (high === Infinity) for (let row = 0; row < failed.length; row++) failed[row] |= +(values[row] < low);
  else
    for (let row = 0; row < failed.length; row++)
      failed[row] |= +(values[row] < low) | (+(values[row] <= high) ^ 1);
}

function rowsLeft(failed: Uint8Array): Uint32Array {
  const kept = new Uint32Array(failed.length);
  let count = 0;
  for (let row = 0; row < failed.length; row++) {
    kept[count] = row;
    count += failed[row] ^ 1;
  }
  return count === kept.length ? kept : kept.subarray(0, count);
}
