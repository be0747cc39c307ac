import { UserError } from '../errors.ts';
import type { StepContext } from '../flow/context.ts';
import type { InputField } from '../formats/cells/field.ts';
import { readCells, unreadableCell } from '../formats/cells/read.ts';
import { readTypedText } from '../formats/cells/text-rules.ts';
import { castColumn } from '../sql/cast.ts';
import { isNull, NULL_CODE, type ScalarColumn, type StringColumn } from '../table/column.ts';
import { valueAt } from '../table/values.ts';
import { parquetReader } from './parquet-reader.ts';
import type { PartRows, ReadColumn } from './part-rows.ts';
import type { ParquetPart, SourceShard } from './plan.ts';
import { isNumeric } from './widen.ts';

type Converted = Omit<ReadColumn, 'explain'>;

export async function readParquetPart(
  shard: SourceShard,
  part: ParquetPart,
  context: StepContext,
): Promise<PartRows> {
  const file = shard.file.relativePath;
  const reader = await parquetReader(shard.file, context);

  const names = reader.fields.map(({ name }) => name);
  const types = new Map(
    shard.columns.flatMap(({ field, from }) =>
      'position' in from ? [[names[from.position], field.type] as const] : [],
    ),
  );
  const table = await reader.read(part.rowGroups, [...types.keys()], types);
  const columns = shard.columns.map(({ field, from }): ReadColumn | undefined => {
    if (!('position' in from)) return undefined;
    const stored = table.column(names[from.position]) as ScalarColumn;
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
  });
  return {
    rows: table.rows,
    columns,
    verbatim: shard.verbatim ? await reader.read(part.rowGroups, names) : undefined,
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
  if (stored.type === 'string') return readAsCells(stored, field);
  const column = castColumn(stored, field.type);
  if (column.type === 'string' && field.reading?.wholeNumbers) return readAsCells(column, field);
  const mustEqual =
    column.type !== 'string' && (column.type === 'int' || column.type === 'long') && isNumeric(stored.type);
  const unreadable: number[] = [];
  for (let row = 0; row < stored.values.length; row++) {
    if (isNull(stored, row)) continue;
    if (isNull(column, row) || (mustEqual && column.values[row] !== stored.values[row])) unreadable.push(row);
  }
  return { column, unreadable };
}

function readAsCells({ codes, dictionary }: StringColumn, field: InputField): Converted {
  const { bytes, offsets } = dictionary.utf8();
  const starts = new Uint32Array(codes.length);
  const ends = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] === NULL_CODE) continue;
    starts[row] = offsets[codes[row]];
    ends[row] = offsets[codes[row] + 1];
  }
  return readCells({ bytes, starts, ends }, field);
}
