import type { ScalarColumn } from '../../table/column.ts';
import type { Table } from '../../table/table.ts';
import type { Kernel, Node } from './node.ts';

interface Step {
  run: Kernel;
  /** A constant, or the register that holds the input. */
  inputs: (ScalarColumn | number)[];
  register: number;
}

/**
 * Lays a graph of nodes out as a list of steps, so that evaluation needs no recursion and a few buffers serve
 * any number of nodes. The numbers of the result lie in a shared buffer: use or copy them before the next run.
 */
export function compileProgram(root: Node): (table: Table) => ScalarColumn {
  const { constant } = root;
  if (constant) return () => constant;
  const steps = assignRegisters(inputsFirst(root));
  const result = steps[steps.length - 1].register;
  return (table) => {
    const registers: ScalarColumn[] = [];
    const buffers = buffersFor(table.rows);
    for (const { run, inputs, register } of steps) {
      const columns = inputs.map((input) => (typeof input === 'number' ? registers[input] : input));
      buffers[register] ??= newBuffer(register, table.rows);
      registers[register] = run(columns, buffers[register], table);
    }
    if (buffers.length > KEPT_BUFFERS) buffers.length = KEPT_BUFFERS;
    return registers[result];
  };
}

function inputsFirst(root: Node): Node[] {
  const order: Node[] = [];
  const seen = new Set([root]);
  const stack = [{ node: root, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const input = top.node.inputs.at(top.next++);
    if (!input) {
      order.push(top.node);
      stack.pop();
    } else if (!input.constant && !seen.has(input)) {
      seen.add(input);
      stack.push({ node: input, next: 0 });
    }
  }
  return order;
}

function assignRegisters(order: readonly Node[]): Step[] {
  const lastReader = new Map<Node, Node>();
  for (const node of order) for (const input of node.inputs) lastReader.set(input, node);
  const registerOf = new Map<Node, number>();
  const free: number[] = [];
  let count = 0;
  return order.map((node) => {
    const register = free.pop() ?? count++;
    const inputs = node.inputs.map((input) => input.constant ?? registerOf.get(input) ?? 0);
    registerOf.set(node, register);
    for (const input of node.inputs) {
      const held = registerOf.get(input);
      if (held === undefined || lastReader.get(input) !== node) continue;
      free.push(held);
      registerOf.delete(input);
    }
    return { run: node.run, inputs, register };
  });
}

// Fresh memory for each node would cost more than most kernels do, so all programs share these buffers.
const KEPT_BUFFERS = 16;
const KEPT_ROWS = 2 ** 18;
const memory: Float64Array[] = [];
let views: Float64Array[] = [];
let viewRows = 0;

function buffersFor(rows: number): Float64Array[] {
  if (rows > KEPT_ROWS) return [];
  if (rows !== viewRows) views = [];
  viewRows = rows;
  return views;
}

function newBuffer(register: number, rows: number): Float64Array {
  if (rows > KEPT_ROWS || register >= KEPT_BUFFERS) return new Float64Array(rows);
  if (!memory[register] || memory[register].length < rows) memory[register] = new Float64Array(rows);
  return memory[register].subarray(0, rows);
}
