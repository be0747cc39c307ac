import type { Table } from '../../table/table.ts';
import { arrowToParquet } from './arrow.ts';
import { FILE } from './format.ts';
import { FILE_START, fileEnd, type ParquetPiece, pieceOf, splitFile } from './pieces.ts';
import { toArrow } from './to-arrow.ts';

/** A row group for each table that has rows. There must be a table, and all must have the same fields. */
export function writeParquet(tables: Iterable<Table>): Uint8Array {
  let fields: string | undefined;
  const pieces = Array.from(tables, (table) => {
    fields ??= JSON.stringify(table.fields);
    if (JSON.stringify(table.fields) !== fields)
      throw new Error('The tables of a Parquet file differ in their fields');
    return tablePiece(table);
  });
  if (pieces.length === 0) throw new Error('A Parquet file needs a table to give it a schema');
  const end = fileEnd(pieces.map((piece) => piece.footer));
  return Buffer.concat([FILE_START, ...pieces.map((piece) => piece.data), end]);
}

export function tablePiece(table: Table): ParquetPiece {
  const { footer, groups } = splitFile(arrowToParquet(toArrow(table)));
  // Arrow's own schema would make readers take all text for categories.
  return pieceOf(footer.with([[FILE.keyValues, undefined]]), groups);
}
