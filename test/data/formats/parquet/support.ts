import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileEnding, footerOf } from '../../../../shared/data/formats/parquet/footer.ts';
import { CHUNK, FILE, ROW_GROUP } from '../../../../shared/data/formats/parquet/format.ts';
import { openParquet } from '../../../../shared/data/formats/parquet/open.ts';
import { FILE_START, fileEnd } from '../../../../shared/data/formats/parquet/pieces.ts';
import { i64, list } from '../../../../shared/data/formats/parquet/thrift.ts';
import { isNull } from '../../../../shared/data/table/column.ts';
import { bytesSource } from '../../../../shared/engine/storage/blob-store.ts';
import { fixtureFile } from '../../../support/files.ts';
import { cellsOf } from '../../../support/tables.ts';

export const fileSource = (path) => bytesSource(basename(path), readFileSync(path));
export const fixtureSource = (name) => fileSource(fixtureFile(`parquet/${name}.parquet`));

export async function readAll(source) {
  const reader = await openParquet(source);
  const names = reader.fields.map((field) => field.name);
  return reader.read([...reader.rowGroups.keys()], names);
}

/** In the form that test/spark/parquet_read.py gives. JSON has no NaN or infinity, and loses the sign of 0. */
export function plainCells(table) {
  const numbers = (column) =>
    Array.from(column.values, (value, row) => {
      if (isNull(column, row)) return null;
      return Number.isFinite(value) ? value : String(value);
    });
  const columns = table.columns.map(([name, column]) => [
    name,
    column.type === 'string' ? cellsOf(column) : numbers(column),
  ]);
  return asJson({ rows: table.rows, columns });
}

export const asJson = (value) => JSON.parse(JSON.stringify(value));

export function joinPieces(pieces) {
  const end = fileEnd(pieces.map((piece) => piece.footer));
  return Buffer.concat([FILE_START, ...pieces.map((piece) => piece.data), end]);
}

/** The same data under a footer whose row groups are changed. */
export async function editRowGroups(source, edit) {
  const bytes = await source.read(0, source.size);
  const footer = footerOf(bytes);
  const groups = list(footer.structs(FILE.rowGroups).map(edit));
  const edited = footer.with([
    [FILE.rowGroups, groups],
    [FILE.rows, i64(0)],
  ]);
  return bytesSource(source.name, Buffer.concat([bytes, fileEnding(edited)]));
}

export function editChunks(source, edit) {
  const editEntry = (entry) => entry.with([[CHUNK.details, edit(entry.struct(CHUNK.details))]]);
  return editRowGroups(source, (group) =>
    group.with([[ROW_GROUP.chunks, list(group.structs(ROW_GROUP.chunks).map(editEntry))]]),
  );
}
