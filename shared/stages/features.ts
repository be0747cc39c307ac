import type { Column, Field } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import { type ColumnInfo, type FeatureName, layoutOf } from './column-info.ts';
import { Lineage } from './lineage.ts';
import { Plan } from './plan.ts';
import { linkProgram } from './program.ts';
import type { FittedStage } from './stage.ts';
import { StagePass } from './stage-pass.ts';

export interface Features {
  size: number;
  /** How many categories each feature has that holds an index: Spark's nominal attributes. */
  arities(): Record<number, number>;
  /** The runs of features that Spark marks as binary, such as one-hot ones. */
  binaries(): [from: number, to: number][];
  /** A hashed bucket is labelled with the words that fall in it in `table`, which holds input columns. */
  names(indices: ArrayLike<number>, table?: Table): FeatureName[];
}

/** Describes the vector that the stages leave in `column`. */
export function describeFeatures(
  stages: readonly FittedStage[],
  fields: readonly Field[],
  column: string,
): Features {
  const lineage = new Lineage(fields, stages, { everyRow: true });
  const node = lineage.find(column);
  const plan = new Plan();
  plan.add(lineage.behind([node]));
  const layout = layoutOf(plan.info(node));
  return {
    size: layout.size,
    arities() {
      const arities: Record<number, number> = {};
      for (let index = 0; layout.levels && index < layout.size; index++) {
        const levels = layout.levels(index);
        if (levels) arities[index] = levels.count + Number(levels.hasOther ?? false);
      }
      return arities;
    },
    binaries() {
      const runs: [number, number][] = [];
      for (let index = 0; layout.isBinary && index < layout.size; index++) {
        if (!layout.isBinary(index)) continue;
        const last = runs.at(-1);
        if (last?.[1] === index) last[1]++;
        else runs.push([index, index + 1]);
      }
      return runs;
    },
    names(indices, table) {
      const sampled = new Map<ColumnInfo, Column>();
      const sample = (info: ColumnInfo) => {
        if (table && !sampled.has(info)) {
          sampled.set(info, linkProgram(plan.steps, [info])(table, new StagePass(table.rows))[0]);
        }
        return sampled.get(info);
      };
      return Array.from(indices, (index) => layout.name(index, sample));
    },
  };
}

/** Whether a feature's label can stand without its column's name. */
export function namesItsColumn({ column, label }: FeatureName): boolean {
  return label === '' || column.split(':').every((part) => label.includes(part));
}
