// Runs steps over numbered slots, so that a call looks up no names and builds no tables on the way.
import type { Column } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import type { ColumnInfo } from './column-info.ts';
import type { Step } from './plan.ts';
import type { StagePass } from './stage-pass.ts';

export type Program = (table: Table, run: StagePass) => Column[];

/** Leaves out the steps that `wanted` doesn't need, and lets go of each column after its last use. */
export function linkProgram(steps: readonly Step[], wanted: readonly ColumnInfo[]): Program {
  const slots = new Map<ColumnInfo, number>();
  const slotOf = (info: ColumnInfo) => {
    const slot = slots.get(info) ?? slots.size;
    slots.set(info, slot);
    return slot;
  };
  const results = wanted.map(slotOf);
  const instructions = steps.toReversed().flatMap(({ inputs, output, apply, always }) => {
    const to = output && slots.get(output);
    if (to === undefined && !always) return [];
    const lastUses = inputs.filter((input) => !slots.has(input)).map(slotOf);
    return { apply, from: inputs.map(slotOf), to, lastUses };
  });
  instructions.reverse();
  const made = new Set(steps.map((step) => step.output));
  const loads = [...slots].filter(([info]) => !made.has(info));

  return (table, run) => {
    const columns = new Array<Column>(slots.size);
    for (const [info, slot] of loads) columns[slot] = load(table, info);
    for (const { apply, from, to, lastUses } of instructions) {
      const column = apply(
        from.map((slot) => columns[slot]),
        run,
      );
      if (column && to !== undefined) columns[to] = column;
      for (const slot of lastUses) delete columns[slot];
      const left = run.settleDrops();
      if (!left) continue;
      columns.forEach((held, slot) => {
        columns[slot] = takeRows(held, left);
      });
    }
    return results.map((slot) => columns[slot]);
  };
}

function load(table: Table, { name, type }: ColumnInfo): Column {
  const column = table.column(name);
  if (column.type === type) return column;
  throw new Error(`The stages were compiled for ${name} as ${type}, and given it as ${column.type}`);
}
