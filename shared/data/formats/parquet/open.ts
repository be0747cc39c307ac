import { mapConcurrently } from '../../../concurrently.ts';
import type { ByteSource } from '../../../engine/storage/blob-store.ts';
import { quote } from '../../../errors.ts';
import { unknownColumn } from '../../../suggest.ts';
import { sum } from '../../../sum.ts';
import type { ColumnBounds } from '../../sql/bounds.ts';
import { type Field, nameKey, type ScalarType } from '../../table/column.ts';
import { type NamedColumn, Table } from '../../table/table.ts';
import type { RowSlice } from './chunks.ts';
import { bytesIn } from './chunks.ts';
import { columnFault, inFooter } from './faults.ts';
import { FILE, STATISTICS, TYPE_DEFINED_ORDER } from './format.ts';
import { chunksOf, fetchLayout, type RowGroupLayout } from './layout.ts';
import { pandasIndexColumns } from './pandas.ts';
import { readColumns, type WantedColumn } from './read.ts';
import { addsUpTo, entriesOf, fetchVectors, readVectorsAsText } from './read-vectors.ts';
import type { ColumnPath, FlatColumn, ListColumn, SchemaColumn, UnreadableColumn } from './schema.ts';
import { boundsOf, holdsHugeIntegers, holdsNonText } from './statistics.ts';
import { NOT_TEXT } from './strings.ts';
import { textBytesOf } from './text-bytes.ts';
import type { VectorAt } from './vectors.ts';

export interface ParquetReader {
  /** Those of single values. A struct's fields are columns named `a.b`. */
  readonly fields: Field<ScalarType>[];
  vectors: ParquetVectors[];
  /** Every column of any kind, in the file's order. */
  paths: ColumnPath[];
  /** The columns that pandas wrote for its index. */
  readonly indexes: string[];
  /** Those of the fields that the file gives no type, as they hold only nulls. They are listed as strings. */
  untyped: string[];
  /** An error only if read. */
  unreadable: UnreadableColumn[];
  rowGroups: { rows: number; storedBytes(): number; bounds(column: string): ColumnBounds | undefined }[];
  /** For each row group, about how much text its rows hold in these columns. Other names count for nothing. */
  textBytes(columns: readonly string[]): Promise<number[]>;
  /**
   * `types` matters where a cast afterwards would come too late: an integer or decimal column wanted as
   * `string` keeps every digit, and wanted as `double` or `float` comes as doubles, rounded if need be. An
   * untyped column takes any type. Vectors come as JSON text, and every other column as in `fields`.
   * `slice` narrows a lone row group.
   */
  read(
    rowGroups: readonly number[],
    columns: readonly string[],
    types?: ReadonlyMap<string, ScalarType>,
    slice?: RowSlice,
  ): Promise<Table>;
}

/** A column of lists of numbers, or of Spark's vectors. Row groups go by their number. */
export interface ParquetVectors {
  name: string;
  isSparkVector: boolean;
  /** About how many numbers are stored. */
  entries(rowGroup: number): number;
  /** Whether the footer's counts are those of vectors that all have this size. */
  addsUpTo(rowGroup: number, size: number): boolean;
  /** The row group must have rows. */
  read(rowGroup: number, slice?: RowSlice): Promise<VectorAt>;
}

/** Reads the footer alone. The reader holds nothing that needs closing. `rename` may also drop columns. */
export async function openParquet(
  source: ByteSource,
  rename = (columns: SchemaColumn[]) => columns,
): Promise<ParquetReader> {
  const file = source.name;
  const layout = await fetchLayout(source);
  const { groups } = layout;
  const columns = rename(layout.columns).map((column) => setAsideNonText(column, groups[0]));
  const flat = columns.filter((column) => 'leaf' in column);
  const lists = columns.filter((column) => 'values' in column);
  const byKey = new Map(columns.map((column) => [nameKey(column.name), column]));
  const orders = inFooter(file, () => layout.footer.structs(FILE.columnOrders));

  // Settled on demand: it may take the statistics of every row group, and a shard wants few of them.
  const settled = new Map<FlatColumn, ScalarType>();
  function typeOf(column: FlatColumn): ScalarType {
    const type = settled.get(column) ?? (needsText(column, groups) ? 'string' : plainType(column));
    settled.set(column, type);
    return type;
  }

  function find(name: string): FlatColumn | ListColumn {
    const column = byKey.get(nameKey(name));
    if (!column)
      throw unknownColumn(
        name,
        columns.map((known) => known.name),
        `in ${quote(file)}`,
      );
    if ('reason' in column)
      throw columnFault('unreadable-column', { file, column: name }, `${column.reason}.`);
    return column;
  }

  function want(column: FlatColumn, wish: ScalarType | undefined): WantedColumn {
    const { kind } = column.meaning;
    if (wish && kind === 'null') return { column, type: wish };
    if (!wish || (kind !== 'integer' && kind !== 'decimal')) return { column, type: typeOf(column) };
    if (wish === 'double' || wish === 'float') return { column, type: 'double' };
    return { column, type: wish === 'string' ? wish : plainType(column) };
  }

  function bounds(group: RowGroupLayout, name: string): ColumnBounds | undefined {
    const column = byKey.get(nameKey(name));
    if (!column || !('leaf' in column) || column.meaning.kind === 'null') return undefined;
    const statistics = group.statistics(column.leaf);
    const isOrdered = orders[column.leaf]?.fields.has(TYPE_DEFINED_ORDER) ?? false;
    return statistics && boundsOf(statistics, column, typeOf(column), isOrdered);
  }

  return {
    get fields() {
      return flat.map((column) => ({ name: column.name, type: typeOf(column) }));
    },
    vectors: lists.map((column) => ({
      name: column.name,
      isSparkVector: column.spark !== undefined,
      entries: (index) => entriesOf(file, groups[index], column.values),
      addsUpTo: (index, size) => addsUpTo(file, groups[index], column, size),
      read: (index, slice) => fetchVectors(source, groups[index], column, slice),
    })),
    paths: columns.map(({ name, path, ids }) => ({ name, path, ids })),
    get indexes() {
      return pandasIndexColumns(layout.footer);
    },
    untyped: flat.filter((column) => column.meaning.kind === 'null').map((column) => column.name),
    unreadable: columns.filter((column) => 'reason' in column),
    rowGroups: groups.map((group, index) => ({
      rows: group.rows,
      storedBytes: () => bytesIn(chunksOf(layout, index)),
      bounds: (name) => bounds(group, name),
    })),
    async textBytes(names) {
      const keys = new Set(names.map(nameKey));
      const texts = flat.filter((column) => keys.has(nameKey(column.name)) && typeOf(column) === 'string');
      const sizes = await mapConcurrently(texts, (column) => textBytesOf(source, groups, column));
      return groups.map((_, index) => sum(sizes.map((ofColumn) => ofColumn[index])));
    },
    async read(rowGroups, names, types = new Map(), slice) {
      const wishes = new Map(Array.from(types, ([name, type]) => [nameKey(name), type]));
      const found = names.map(find);
      const chosen = rowGroups.map((index) => groups[index]);
      const wanted = found.flatMap((column) =>
        'leaf' in column ? want(column, wishes.get(nameKey(column.name))) : [],
      );
      const table = await readColumns(source, chosen, wanted, slice);
      const read: NamedColumn[] = [];
      for (const column of found) {
        const { name } = column;
        read.push([
          name,
          'leaf' in column ? table.column(name) : await readVectorsAsText(source, chosen, column, slice),
        ]);
      }
      return new Table(table.rows, read);
    },
  };
}

function plainType({ meaning }: FlatColumn): ScalarType {
  switch (meaning.kind) {
    case 'integer':
      return meaning.type;
    case 'decimal':
      return meaning.scale === 0 ? 'long' : 'double';
    case 'float16':
      return 'float';
    case 'int96':
      return 'timestamp';
    case 'text':
    case 'binary':
    case 'uuid':
    case 'time':
    case 'null':
      return 'string';
    default:
      return meaning.kind;
  }
}

/** Integers that doubles would round are identifiers, nearly always. */
function needsText(column: FlatColumn, groups: readonly RowGroupLayout[]): boolean {
  if (plainType(column) !== 'long' || column.physical === 'int32') return false;
  return groups.some((group) => {
    const statistics = group.statistics(column.leaf);
    return statistics !== undefined && holdsHugeIntegers(statistics, column);
  });
}

/** Old writers store text as plain binary; true binary is set aside where the statistics give it away. */
function setAsideNonText(column: SchemaColumn, first: RowGroupLayout | undefined): SchemaColumn {
  if (!('leaf' in column) || column.meaning.kind !== 'binary') return column;
  const { name, path, ids, leaf } = column;
  const statistics = first?.statistics(leaf);
  // A struct's binary field is more often an image or a sound, too long to have statistics.
  const isUnproven = path.length > 1 && !statistics?.fields.has(STATISTICS.min);
  return isUnproven || (statistics && holdsNonText(statistics))
    ? { name, path, ids, reason: NOT_TEXT }
    : column;
}
