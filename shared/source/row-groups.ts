import { type ColumnBounds, mayMatch } from '../sql/bounds.ts';
import type { Expression } from '../sql/expression.ts';
import { nameKey } from '../table/column.ts';
import { boundsAs, partitionBounds, partitionOf } from './partitions.ts';
import type { ShardColumn, SourceFile } from './plan.ts';
import type { ParquetSurvey } from './survey.ts';

export interface RowGroupRun {
  rowGroups: number[];
  firstRow: number;
  rows: number;
}

/** The row groups that may pass the filters, in unbroken runs of about `shardRows`. */
export function rowGroupRuns(
  file: SourceFile,
  survey: ParquetSurvey,
  columns: ShardColumn[],
  filters: Expression[],
  shardRows: number,
): RowGroupRun[] {
  const partition = partitionOf(file);
  const byKey = new Map(columns.map((column) => [nameKey(column.field.name), column]));
  const runs: RowGroupRun[] = [];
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
      if (last && last.firstRow + last.rows === firstRow && last.rows + rows <= shardRows) {
        last.rowGroups.push(rowGroup);
        last.rows += rows;
      } else runs.push({ rowGroups: [rowGroup], firstRow, rows });
    }
    firstRow += rows;
  });
  return runs;
}
