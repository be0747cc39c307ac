import type { Sizing } from '../../engine/flow/context.ts';
import { sum } from '../../sum.ts';
import { type ColumnBounds, mayMatch } from '../sql/bounds.ts';
import type { Expression } from '../sql/expression.ts';
import { nameKey } from '../table/column.ts';
import { boundsAs, partitionBounds, partitionOf } from './partitions.ts';
import type { ShardColumn, SourceFile } from './plan.ts';
import { cutRun, decodedBytes, type RowGroupRun, shardCapacity } from './shard-size.ts';
import type { ParquetSurvey } from './survey.ts';

/** A vector that a file lacks may be filled in. One that is wider than this is taken to be sparse. */
const MOST_FILLED = 4096;

/** The row groups that may pass the filters, in unbroken runs that each make a shard. */
export function rowGroupRuns(
  file: SourceFile,
  survey: ParquetSurvey,
  columns: ShardColumn[],
  filters: Expression[],
  sizing: Sizing,
): RowGroupRun[] {
  const partition = partitionOf(file);
  const byKey = new Map(columns.map((column) => [nameKey(column.field.name), column]));
  const runs: (RowGroupRun & { rows: number })[] = [];
  let firstRow = 0;
  survey.rowGroups.forEach(({ rows, bounds }, rowGroup) => {
    function boundsOf(name: string): ColumnBounds | undefined {
      const column = byKey.get(nameKey(name));
      if (!column) return undefined;
      if ('constant' in column.from) return partitionBounds(partition, column.field);
      const stored = bounds.get(nameKey(name));
      return stored && boundsAs(stored, column.field.type);
    }
    if (rows > 0 && (file.role !== 'train' || filters.every((filter) => mayMatch(filter, boundsOf)))) {
      const last = runs.at(-1);
      if (last && last.firstRow + last.rows === firstRow && last.rows + rows <= sizing.shardRows) {
        last.rowGroups.push(rowGroup);
        last.rows += rows;
      } else runs.push({ rowGroups: [rowGroup], firstRow, rows });
    }
    firstRow += rows;
  });

  const lacking = columns.filter(({ from }) => 'constant' in from);
  const filled = sum(lacking.map(({ vectorSize = 0 }) => Math.min(vectorSize, MOST_FILLED)));
  function sizeOf(rowGroup: number) {
    const { rows, entries, textBytes } = survey.rowGroups[rowGroup];
    const values = entries + rows * (columns.length + filled);
    return { rows, load: decodedBytes({ rows, values, textBytes }) / shardCapacity(sizing) };
  }
  return runs.flatMap((run) => cutRun(file.relativePath, run, sizeOf));
}
