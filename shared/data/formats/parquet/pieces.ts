// A large file is written as pieces, each small enough for memory, that one footer then ties together.
import { type Chunk, chunkOf, layOutRowGroup } from './chunks.ts';
import { fileEnding, footerOf, rowGroupsOf, rowsOf } from './footer.ts';
import { FILE, MAGIC, ROW_GROUP } from './format.ts';
import { i64, list, Struct } from './thrift.ts';

/** The file is FILE_START, the data of each piece, and the `fileEnd` of their footers. */
export interface ParquetPiece {
  data: Uint8Array;
  footer: Uint8Array;
}

export const FILE_START = MAGIC;

export interface RowGroupParts {
  rows: number;
  chunks: Chunk[];
  /** The bytes of each chunk. */
  data: Uint8Array[];
}

/** `template` gives the schema and all else that is not a row group. */
export function pieceOf(template: Struct, groups: readonly RowGroupParts[]): ParquetPiece {
  return {
    data: Buffer.concat(groups.flatMap((group) => group.data)),
    footer: footerFor(template, groups).bytes,
  };
}

/** Takes apart a file that we wrote. */
export function splitFile(bytes: Uint8Array): { footer: Struct; groups: RowGroupParts[] } {
  const footer = footerOf(bytes);
  const groups = describedGroups(footer).map((group) => ({
    ...group,
    data: group.chunks.map(({ start, end }) => bytes.subarray(start, end)),
  }));
  return { footer, groups };
}

/** The footers are those of one or more pieces with the same schema, in the order of their data. */
export function fileEnd(footers: readonly Uint8Array[]): Uint8Array {
  function* groups() {
    for (const footer of footers) yield* describedGroups(new Struct(footer));
  }
  return fileEnding(footerFor(new Struct(footers[0]), groups()));
}

function describedGroups(footer: Struct): Omit<RowGroupParts, 'data'>[] {
  return rowGroupsOf(footer).map((group) => ({
    rows: rowsOf(group),
    chunks: group.structs(ROW_GROUP.chunks).map(chunkOf),
  }));
}

function footerFor(template: Struct, groups: Iterable<Omit<RowGroupParts, 'data'>>): Struct {
  const laidOut: Struct[] = [];
  let offset = FILE_START.length;
  let total = 0;
  for (const { chunks, rows } of groups) {
    const { group, end } = layOutRowGroup(chunks, rows, offset);
    laidOut.push(group);
    offset = end;
    total += rows;
  }
  return template.with([
    [FILE.rows, i64(total)],
    [FILE.rowGroups, list(laidOut)],
  ]);
}
