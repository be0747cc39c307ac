import { inTurn } from '../../concurrently.ts';
import type { StepContext } from '../../engine/flow/context.ts';
import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../errors.ts';
import { sum } from '../../sum.ts';
import type { ParquetReader } from '../formats/parquet/open.ts';
import type { LakeFile } from '../lake/table.ts';
import type { ColumnBounds } from '../sql/bounds.ts';
import { nameKey } from '../table/column.ts';
import type { ColumnNotes } from './column-notes.ts';
import { openAsInTable } from './parquet-reader.ts';
import { type ParquetSurvey, type SurveyRequest, wantedColumns, wants } from './survey.ts';
import { surveyText } from './survey-text.ts';
import { surveyVectors } from './survey-vectors.ts';

export async function surveyParquet(
  source: ByteSource,
  request: SurveyRequest,
  file: LakeFile,
  context: StepContext,
): Promise<ParquetSurvey> {
  const reader = await openAsInTable(source, file, context);
  const { fields, vectors, unreadable } = reader;
  const { columns } = request;
  const needed = unreadable.find(({ name }) => columns !== 'all' && columns.includes(nameKey(name)));
  if (needed) {
    const message = `${source.name}: column ${quote(needed.name)} ${needed.reason}.`;
    throw new UserError('unreadable-column', message, { file: source.name, column: needed.name });
  }

  // A step opens several files at once, and has room to decode one.
  const wanted = await inTurn(context, () => surveyColumns(source.name, reader, request));
  const textBytes = await reader.textBytes(wanted.map(({ name }) => name));
  // A column that will be left out must not cut the shards small.
  const wantedVectors = wanted.flatMap(({ position, vector }) =>
    vector && !vector.fault && (columns !== 'all' || vector.otherSize === undefined)
      ? { ...vectors[position - fields.length], rowEntries: vector.rowEntries ?? 0 }
      : [],
  );
  const entriesOf = (index: number, rows: number) =>
    sum(wantedVectors.map(({ entries, rowEntries }) => Math.max(entries(index), rows * rowEntries)));
  const filtered = fields.map(({ name }) => name).filter(wants({ columns: request.filtered }));
  return {
    format: 'parquet',
    names: [...fields, ...vectors, ...unreadable].map(({ name }) => name),
    wanted,
    notes: notesOn(reader, request),
    rows: sum(reader.rowGroups.map(({ rows }) => rows)),
    warnings: [],
    rowGroups: reader.rowGroups.map((group, index) => {
      const bounds = new Map<string, ColumnBounds>();
      for (const name of filtered) {
        const found = group.bounds(name);
        if (found) bounds.set(nameKey(name), found);
      }
      const { rows } = group;
      return { rows, bounds, entries: rows > 0 ? entriesOf(index, rows) : 0, textBytes: textBytes[index] };
    }),
  };
}

async function surveyColumns(
  file: string,
  reader: ParquetReader,
  request: SurveyRequest,
): Promise<ParquetSurvey['wanted']> {
  const { fields, vectors, untyped, rowGroups } = reader;
  const mayBeTyped = wants(request.typedText ?? { columns: [] });
  const names = [...fields, ...vectors].map(({ name }) => name);
  const surveyed: ParquetSurvey['wanted'] = [];
  for (const column of wantedColumns(names, request)) {
    const { name, position } = column;
    if (position >= fields.length) {
      const vector = request.isScoring
        ? {}
        : await surveyVectors(file, vectors[position - fields.length], rowGroups, request.capacity);
      surveyed.push({ ...column, vector });
      continue;
    }
    const type = untyped.includes(name) ? undefined : fields[position].type;
    const evidence = type === 'string' && mayBeTyped(name) && (await surveyText(file, reader, name, request));
    surveyed.push({ ...column, type, ...(evidence && { evidence }) });
  }
  return surveyed;
}

function notesOn(
  { paths, vectors, unreadable, indexes }: ParquetReader,
  request: SurveyRequest,
): ColumnNotes {
  const structsAround = (path: string[]) =>
    path.slice(1).map((_, depth) => path.slice(0, depth + 1).join('.'));
  const isWanted = wants(request);
  const leftOut = unreadable.filter(
    ({ name, path }) => request.verbatim || [name, ...structsAround(path)].every(isWanted),
  );
  const lists = vectors.filter(({ isSparkVector }) => !isSparkVector);
  return {
    leftOut: leftOut.map(({ name, reason }) => ({ name, reason })),
    indexes,
    structs: [...new Set(paths.flatMap(({ path }) => structsAround(path)))],
    nested: [...paths.filter(({ path }) => path.length > 1), ...lists].map(({ name }) => name),
  };
}
