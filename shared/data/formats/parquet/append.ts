// Adds columns to a file's row groups. The file's own chunks are copied as they are stored, so every column
// comes out exactly as it went in, whatever its type, and none is decoded.

import { Column as ArrowColumn, Table as ArrowTable, tableFromIPC } from '@uwdata/flechette';
import { asBuffer } from '../../../bytes.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { LIMITS } from '../../../limits.ts';
import type { Table } from '../../table/table.ts';
import { arrowStream, arrowToParquet } from './arrow.ts';
import { bytesIn, fetchRanges } from './chunks.ts';
import { columnFault, inFooter } from './faults.ts';
import { keyValue } from './footer.ts';
import { ARROW_SCHEMA, ELEMENT, FILE, KEY_VALUE } from './format.ts';
import { chunksOf, fetchLayout, type Layout } from './layout.ts';
import { type ParquetPiece, pieceOf, type RowGroupParts, splitFile } from './pieces.ts';
import { checkRowGroupSize } from './read.ts';
import { i32, list, type Struct } from './thrift.ts';
import { toArrow } from './to-arrow.ts';

const SPARK_SCHEMA = 'org.apache.spark.sql.parquet.row.metadata';
const SPARK_TYPES = new Map([['int', 'integer']]);

/** The row groups with more columns. `added` has a row for each of their rows, in order. */
export async function appendColumns(
  source: ByteSource,
  rowGroups: readonly number[],
  added: Table,
): Promise<ParquetPiece> {
  const file = source.name;
  const layout = await layoutToWiden(source, added);
  const { footer, leaves, groups } = layout;
  const filled = rowGroups.filter((index) => groups[index].rows > 0);
  const chosen = filled.map((index) => groups[index]);
  const rows = chosen.reduce((total, group) => total + group.rows, 0);
  if (rows !== added.rows)
    throw new Error(`Cannot add ${added.rows} rows of columns to ${rows} rows of ${file}`);

  const chunks = filled.map((index) => {
    const ofGroup = chunksOf(layout, index);
    const bytes = bytesIn(ofGroup);
    checkRowGroupSize(file, groups[index].rows, bytes, LIMITS.rowGroupBytes);
    return ofGroup;
  });
  const data = await fetchRanges(source, chunks.flat());
  let firstRow = 0;
  const widened = chosen.map((group, index): RowGroupParts => {
    const [extra] = encode(added.take(new Uint32Array(group.rows).map((_, row) => firstRow + row))).groups;
    firstRow += group.rows;
    return {
      rows: group.rows,
      chunks: [...chunks[index], ...extra.chunks],
      data: [...data.slice(index * leaves, (index + 1) * leaves), ...extra.data],
    };
  });
  return inFooter(file, () => pieceOf(widenFooter(footer, added), widened));
}

export async function layoutToWiden(source: ByteSource, added: Table): Promise<Layout> {
  const layout = await fetchLayout(source);
  const taken = layout.columns.map(({ path }) => path[0]).find((name) => added.has(name));
  if (taken === undefined) return layout;
  const problem = 'has the name of a column that is to be added. Rename or remove it.';
  throw columnFault('duplicate-column', { file: source.name, column: taken }, problem);
}

function encode(table: Table) {
  return splitFile(arrowToParquet(toArrow(table)));
}

export function widenFooter(footer: Struct, table: Table): Struct {
  const added = table.take(new Uint32Array(0));
  const extra = encode(added).footer;
  const [root, ...elements] = footer.structs(FILE.schema);
  const [, ...extraElements] = extra.structs(FILE.schema);
  const children = (root.int(ELEMENT.children) ?? 0) + extraElements.length;
  const orders = footer.structs(FILE.columnOrders);
  return footer.with([
    [FILE.schema, list([root.with([[ELEMENT.children, i32(children)]]), ...elements, ...extraElements])],
    [
      FILE.columnOrders,
      orders.length > 0 ? list([...orders, ...extra.structs(FILE.columnOrders)]) : undefined,
    ],
    [FILE.keyValues, list(footer.structs(FILE.keyValues).flatMap((entry) => widenKeyValue(entry, added)))],
  ]);
}

/** Spark and Arrow keep schemas of their own in the footer, and would overlook columns that these lack. */
function widenKeyValue(entry: Struct, added: Table): Struct[] {
  const key = entry.text(KEY_VALUE.key);
  if (key !== SPARK_SCHEMA && key !== ARROW_SCHEMA) return [entry];
  const widen = key === SPARK_SCHEMA ? widenSparkSchema : widenArrowSchema;
  try {
    return [keyValue(key, widen(entry.text(KEY_VALUE.value) ?? '', added))];
  } catch {
    // Without it, readers go by Parquet's schema.
    return [];
  }
}

function widenSparkSchema(json: string, added: Table): string {
  const schema = JSON.parse(json);
  const fields = added.fields.map(({ name, type }) => ({
    name,
    type: SPARK_TYPES.get(type) ?? type,
    nullable: true,
    metadata: {},
  }));
  return JSON.stringify({ ...schema, fields: [...schema.fields, ...fields] });
}

function widenArrowSchema(base64: string, added: Table): string {
  const { schema } = tableFromIPC(new Uint8Array(Buffer.from(base64, 'base64')));
  const extra = toArrow(added).schema.fields.map((field) => ({
    ...field,
    type: 'dictionary' in field.type ? field.type.dictionary : field.type,
  }));
  const fields = [...schema.fields, ...extra];
  const columns = fields.map((field) => new ArrowColumn([], field.type));
  return asBuffer(arrowStream(new ArrowTable({ ...schema, fields }, columns))).toString('base64');
}
