import type { StepContext } from '../../engine/flow/context.ts';
import { UserError } from '../../errors.ts';
import { sum } from '../../sum.ts';
import type { InputField } from '../formats/cells/field.ts';
import { readCells, unreadableCell } from '../formats/cells/read.ts';
import { readTypedText } from '../formats/cells/text-rules.ts';
import type { ParquetVectors } from '../formats/parquet/open.ts';
import { type ReadVectors, VectorCollector } from '../formats/vector-values.ts';
import { castColumn } from '../sql/cast.ts';
import { isNull, type ScalarColumn } from '../table/column.ts';
import { valueAt } from '../table/values.ts';
import { isNumeric } from '../table/widen.ts';
import { parquetReader } from './parquet-reader.ts';
import type { PartRows, ReadColumn } from './part-rows.ts';
import type { ParquetPart, SourceShard } from './plan.ts';
import { vectorCells } from './read-vector-cells.ts';
import { cellsOf } from './survey-text.ts';

type Converted = Omit<ReadColumn, 'explain'>;

const UNSOUND = () => 'a sparse vector whose size, indices and values do not agree';

export async function readParquetPart(
  shard: SourceShard,
  part: ParquetPart,
  context: StepContext,
): Promise<PartRows> {
  const file = shard.file.relativePath;
  const reader = await parquetReader(shard.file, context);

  const { fields, vectors } = reader;
  const types = new Map(
    shard.columns.flatMap(({ field, from }) =>
      'position' in from && from.position < fields.length
        ? [[fields[from.position].name, field.type] as const]
        : [],
    ),
  );
  const table = await reader.read(part.rowGroups, [...types.keys()], types, part.slice);

  function readValues(field: InputField, position: number): ReadColumn {
    const stored = table.column(fields[position].name) as ScalarColumn;
    function explain(index: number): UserError {
      const row = shard.firstRow + index + 1;
      const problem = unreadableCell(String(valueAt(stored, index)), field);
      return new UserError('unreadable-value', `${file}, row ${row}: ${problem}`, {
        file,
        row,
        column: field.name,
      });
    }
    return { ...convert(stored, field), explain };
  }

  async function readLists(column: ParquetVectors, size: number): Promise<ReadVectors> {
    const filled = part.rowGroups.filter((index) => reader.rowGroups[index].rows > 0);
    const allRows = sum(filled.map((index) => reader.rowGroups[index].rows));
    const entries = (sum(filled.map(column.entries)) * table.rows) / Math.max(1, allRows);
    const collector = new VectorCollector(size, table.rows);
    for (const index of filled) {
      const vectorAt = await column.read(index, part.slice);
      // Only now, as reading has refused a row group that is too large.
      if (index === filled[0]) collector.reserve(Math.ceil(entries));
      const rows = part.slice ? table.rows : reader.rowGroups[index].rows;
      for (let row = 0; row < rows; row++) collector.collect(vectorAt(row), UNSOUND);
    }
    return collector.read();
  }

  const columns: PartRows['columns'] = [];
  for (const { field, from, vectorSize = 0 } of shard.columns) {
    if (!('position' in from)) columns.push(undefined);
    else if (from.position < fields.length) columns.push(readValues(field, from.position));
    else {
      const read = await readLists(vectors[from.position - fields.length], vectorSize);
      columns.push(vectorCells(read, field.name, shard));
    }
  }
  const names = [...fields, ...vectors].map(({ name }) => name);
  return {
    rows: table.rows,
    columns,
    verbatim: shard.verbatim ? await reader.read(part.rowGroups, names, undefined, part.slice) : undefined,
    emptyRows: 0,
    badRows: [],
    badRowErrors: [],
  };
}

/** As CAST does, but a value that would be lost or cut is unreadable, as it is in CSV. */
function convert(stored: ScalarColumn, field: InputField): Converted {
  if (stored.type === 'string' && field.type === 'string')
    return { column: readTypedText(stored, field), unreadable: [] };
  if (stored.type === field.type) return { column: stored, unreadable: [] };
  if (stored.type === 'string') return readCells(cellsOf(stored), field);
  const column = castColumn(stored, field.type);
  if (column.type === 'string' && field.reading?.wholeNumbers) return readCells(cellsOf(column), field);
  const mustEqual =
    column.type !== 'string' && (column.type === 'int' || column.type === 'long') && isNumeric(stored.type);
  const unreadable: number[] = [];
  for (let row = 0; row < stored.values.length; row++) {
    if (isNull(stored, row)) continue;
    if (isNull(column, row) || (mustEqual && column.values[row] !== stored.values[row])) unreadable.push(row);
  }
  return { column, unreadable };
}
