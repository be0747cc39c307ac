// A glance at a file's first rows, to pick a label by. A run settles types from all rows, and may differ.

import { decideField } from '../../data/formats/cells/decide.ts';
import type { InputField } from '../../data/formats/cells/field.ts';
import { detectContent } from '../../data/formats/content.ts';
import type { ParquetReader } from '../../data/formats/parquet/open.ts';
import { readTypedCells, typedEvidence } from '../../data/formats/rows/typed-cells.ts';
import { labelStats, mergeLabelStats } from '../../data/prepare/label-stats.ts';
import type { SourceOptions } from '../../data/source/options.ts';
import { quoteName } from '../../data/sql/quote.ts';
import type { ScalarColumn } from '../../data/table/column.ts';
import { takeRows } from '../../data/table/take.ts';
import { type Scalar, valueAt } from '../../data/table/values.ts';
import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { ignoreUserError, quote, UserError } from '../../errors.ts';
import { cellText } from '../../html/text.ts';
import { MIB } from '../../limits.ts';
import { isLabelNamedAsCode } from '../../pipeline/auto/identifiers.ts';
import { chooseTask } from '../../tasks/choose-task.ts';
import { type FirstRows, firstConvertedRows, firstCsvRows, PREVIEW_ROWS } from './preview-rows.ts';
import type { ColumnPreview, Preview } from './responses.ts';

const LISTED_VALUES = 20;
const VALUE_CHARACTERS = 120;
/** Values are not worth decoding a row group that takes more of the file than this. */
const ROW_GROUP_BYTES = 64 * MIB;

export async function previewFile(source: ByteSource, options: SourceOptions): Promise<Preview> {
  const content = await detectContent(source);
  if (content.format === 'parquet')
    return previewParquet(
      source,
      await (await import('../../data/formats/parquet/open.ts')).openParquet(source),
    );
  const readRows = content.format === 'csv' ? firstCsvRows : firstConvertedRows;
  return previewCells(source.name, await readRows(source, content, options), options);
}

async function previewCells(
  file: string,
  { rows, columns, delimiter, warnings }: FirstRows,
  options: SourceOptions,
): Promise<Preview> {
  const siblings = columns.map(({ name, cells }) => typedEvidence(cells, name, options));
  const previews = columns.map(async ({ name, cells }, i): Promise<ColumnPreview> => {
    const read = (field: InputField) => describe(name, readTypedCells(cells, field).column, rows);
    try {
      return await read(decideField(name, siblings[i], options, { delimiter, siblings }));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { ...(await read({ name, type: 'string', reading: {} })), type: null, doubt: error.message };
    }
  });
  return { file, rows, columns: await Promise.all(previews), warnings };
}

export async function previewParquet(source: ByteSource, reader: ParquetReader): Promise<Preview> {
  const { fields, unreadable, rowGroups, read } = reader;
  const group = rowGroups.findIndex(({ rows }) => rows > 0);
  const allRows = rowGroups.reduce((total, { rows }) => total + rows, 0);
  const isSmall = group >= 0 && (source.size * rowGroups[group].rows) / allRows <= ROW_GROUP_BYTES;
  const names = fields.map(({ name }) => name);
  // A column that can't be decoded matters only if the pipeline uses it, and then the run says so.
  const table = isSmall ? await read([group], names).catch(ignoreUserError) : undefined;
  const rows = Math.min(PREVIEW_ROWS, table?.rows ?? 0);
  const columns = new Map(table?.columns as [string, ScalarColumn][] | undefined);
  return {
    file: source.name,
    rows,
    columns: await Promise.all(
      fields.map(({ name, type }) => {
        const column = columns.get(name);
        return column
          ? describe(name, column, rows)
          : { name, type, distinct: 0, values: [], complete: false };
      }),
    ),
    warnings: unreadable.map(({ name, reason }) => ({
      code: 'unreadable-column',
      message: `Column ${quote(name)} ${reason}.`,
    })),
  };
}

export async function describe(name: string, column: ScalarColumn, rows: number): Promise<ColumnPreview> {
  // As the report writes them, which also copes with years that a Date can't hold.
  const isTime = column.type === 'date' || column.type === 'timestamp';
  const counts = new Map<NonNullable<Scalar>, number>();
  const filled: number[] = [];
  for (let row = 0; row < rows; row++) {
    const value = isTime ? (cellText(column, row) ?? null) : valueAt(column, row);
    if (value === null || (typeof value === 'number' && !Number.isFinite(value))) continue;
    counts.set(value, (counts.get(value) ?? 0) + 1);
    filled.push(row);
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, LISTED_VALUES);
  const values = commonest.map(([value]) =>
    typeof value === 'string' && value.length > VALUE_CHARACTERS
      ? `${value.slice(0, VALUE_CHARACTERS).replace(/[\ud800-\udbff]$/, '')}…`
      : value,
  );
  const complete = !isTime && values.length === counts.size && values.every((value) => counts.has(value));
  const task =
    filled.length > 0 ? await taskAsLabel(name, takeRows(column, Uint32Array.from(filled))) : undefined;
  return { name, type: column.type, task, distinct: counts.size, values, complete };
}

async function taskAsLabel(name: string, column: ScalarColumn): Promise<string> {
  const { task } = await chooseTask({
    expression: quoteName(name),
    type: column.type,
    isNamedAsCode: isLabelNamedAsCode(name),
    train: labelStats(column),
    test: mergeLabelStats([]),
    hasTestFiles: false,
    options: {},
  });
  return task;
}
