import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote, UserError } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import { type Chunk, chunkOf } from './chunks.ts';
import { damagedFile, inFooter } from './faults.ts';
import { fetchFooter, rowGroupsOf, rowsOf } from './footer.ts';
import { CHUNK, DETAILS, FILE, ROW_GROUP } from './format.ts';
import { readSchema, type SchemaColumn } from './schema.ts';
import type { Struct } from './thrift.ts';

/** What a file's footer says lies where. */
export interface Layout {
  footer: Struct;
  columns: SchemaColumn[];
  /** The number of chunks in a row group. */
  leaves: number;
  groups: RowGroupLayout[];
}

export interface RowGroupLayout {
  rows: number;
  chunk(leaf: number): Chunk;
  statistics(leaf: number): Struct | undefined;
}

export function chunksOf({ groups, leaves }: Layout, rowGroup: number): Chunk[] {
  return Array.from({ length: leaves }, (_, leaf) => groups[rowGroup].chunk(leaf));
}

export async function fetchLayout(source: ByteSource): Promise<Layout> {
  const file = source.name;
  const footer = await fetchFooter(source);
  return inFooter(file, () => {
    const { columns, leaves } = readSchema(footer);
    if (columns.length > LIMITS.columns) {
      const message = `${quote(file)} has ${columns.length} columns, and the limit is ${LIMITS.columns}. Write it again with those that you need.`;
      throw new UserError('too-many-columns', message, { file });
    }
    const groups = rowGroupsOf(footer).map((group) => rowGroupLayout(file, group, leaves));
    // A few old writers leave the total at 0.
    const total = footer.int(FILE.rows);
    if (total && total !== groups.reduce((rows, group) => rows + group.rows, 0)) {
      throw damagedFile(file, 'its row groups do not add up to its number of rows');
    }
    return { footer, columns, leaves, groups };
  });
}

function rowGroupLayout(file: string, group: Struct, leaves: number): RowGroupLayout {
  let entries: Struct[] | undefined;
  const entry = (leaf: number) => {
    entries ??= group.structs(ROW_GROUP.chunks);
    if (entries.length !== leaves) throw damagedFile(file, 'a row group does not match its schema');
    return entries[leaf];
  };
  return {
    rows: rowsOf(group),
    chunk: (leaf) => inFooter(file, () => chunkOf(entry(leaf))),
    statistics: (leaf) => inFooter(file, () => entry(leaf).struct(CHUNK.details)?.struct(DETAILS.statistics)),
  };
}
