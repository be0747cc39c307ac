import type { Field } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { Lineage, type LineageOptions } from './lineage.ts';
import { Plan } from './plan.ts';
import { linkProgram } from './program.ts';
import type { FittedStage } from './stage.ts';
import { StagePass } from './stage-pass.ts';
import type { Unseen } from './unseen.ts';

export interface CompileOptions extends LineageOptions {
  /** The columns wanted; all of them by default. Only the inputs that these need have to exist. */
  keep?: readonly string[];
}

export interface Applied {
  table: Table;
  /** The rows of the given table that are left, if `handleInvalid: skip` or a WHERE dropped any. */
  kept?: Uint32Array;
  unseen: Unseen[];
}

export interface CompiledStages {
  /** Those of the table that `apply` gives. */
  fields: Field[];
  /** A row's fault is a UserError with its column and its row in the given table. */
  apply(table: Table): Applied;
}

export function compileStages(
  stages: readonly FittedStage[],
  fields: readonly Field[],
  options: CompileOptions = {},
): CompiledStages {
  const lineage = new Lineage(fields, stages, options);
  const nodes = options.keep?.map((name) => lineage.find(name)) ?? lineage.visible;
  const plan = new Plan();
  plan.add(lineage.behind([...nodes, ...lineage.filters()]));
  const outputs = nodes.map((node) => plan.info(node));
  const program = linkProgram(plan.steps, outputs);
  return {
    fields: outputs.map(({ name, type }) => ({ name, type })),
    apply(table) {
      const run = new StagePass(table.rows);
      const columns = program(table, run).map((column, at) => [outputs[at].name, column] as const);
      return { table: new Table(run.rows, columns), kept: run.kept, unseen: run.unseen };
    },
  };
}
