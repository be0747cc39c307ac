import { quote, UserError } from '../../errors.ts';
import { type ReadVectors, vectorExpectation } from '../formats/vector-values.ts';
import type { ReadColumn } from './part-rows.ts';
import type { SourceShard } from './plan.ts';

/** Makes a bad row of each row that holds no vector of the column's size. */
export function vectorCells({ column, misfits }: ReadVectors, name: string, shard: SourceShard): ReadColumn {
  const file = shard.file.relativePath;
  return {
    column,
    unreadable: [...misfits.keys()],
    explain(index) {
      const row = shard.firstRow + index + 1;
      const problem = `Column ${quote(name)} holds ${misfits.get(index)}, which is not ${vectorExpectation(column)}. Correct it.`;
      return new UserError('unreadable-value', `${file}, row ${row}: ${problem}`, {
        file,
        row,
        column: name,
      });
    },
  };
}
