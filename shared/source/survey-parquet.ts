import { quote, UserError } from '../errors.ts';
import type { StepContext } from '../flow/context.ts';
import type { LakeFile } from '../lake/table.ts';
import type { ColumnBounds } from '../sql/bounds.ts';
import type { ByteSource } from '../storage/blob-store.ts';
import { nameKey } from '../table/column.ts';
import { openAsInTable } from './parquet-reader.ts';
import { type ParquetSurvey, type SurveyRequest, wantedColumns, wants } from './survey.ts';

export async function surveyParquet(
  source: ByteSource,
  request: SurveyRequest,
  file: LakeFile,
  context: StepContext,
): Promise<ParquetSurvey> {
  const reader = await openAsInTable(source, file, context);

  const { fields, unreadable } = reader;
  const { columns } = request;
  const explain = ({ name, reason }: (typeof unreadable)[number]) =>
    `${source.name}: column ${quote(name)} ${reason}.`;
  const needed = unreadable.find(({ name }) => columns !== 'all' && columns.includes(nameKey(name)));
  if (needed) {
    throw new UserError('unreadable-column', explain(needed), { file: source.name, column: needed.name });
  }
  const names = fields.map(({ name }) => name);
  const filtered = wantedColumns(names, { columns: request.filtered });
  const isWanted = wants(request);
  const leftOut = unreadable.filter(({ name }) => request.verbatim || isWanted(name));
  return {
    format: 'parquet',
    names,
    wanted: wantedColumns(names, request).map((column) => ({
      ...column,
      type: reader.untyped.includes(column.name) ? undefined : fields[column.position].type,
    })),
    rows: reader.rowGroups.reduce((total, { rows }) => total + rows, 0),
    warnings: leftOut.map((column) => ({ code: 'column-left-out', message: explain(column) })),
    rowGroups: reader.rowGroups.map((group) => {
      const bounds = new Map<string, ColumnBounds>();
      for (const { name } of filtered) {
        const found = group.bounds(name);
        if (found) bounds.set(nameKey(name), found);
      }
      return { rows: group.rows, bounds };
    }),
  };
}
