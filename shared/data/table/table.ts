import { unknownColumn } from '../../suggest.ts';
import { type Column, type Field, nameKey, type VectorField } from './column.ts';
import { dropUnusedEntries, takeRows } from './take.ts';

export type NamedColumn = readonly [name: string, column: Column];

/** Named columns of one length. Immutable; names ignore case. */
export class Table {
  private readonly byKey = new Map<string, NamedColumn>();

  /** A later column takes the place of an earlier one of the same name. */
  constructor(
    readonly rows: number,
    columns: Iterable<NamedColumn> = [],
  ) {
    for (const entry of columns) this.byKey.set(nameKey(entry[0]), entry);
  }

  get columns(): NamedColumn[] {
    return [...this.byKey.values()];
  }

  get names(): string[] {
    return this.columns.map(([name]) => name);
  }

  get fields(): (Field | VectorField)[] {
    return this.columns.map(([name, column]) =>
      column.type === 'vector' ? { name, type: column.type, size: column.size } : { name, type: column.type },
    );
  }

  has(name: string): boolean {
    return this.byKey.has(nameKey(name));
  }

  column(name: string): Column {
    const entry = this.byKey.get(nameKey(name));
    if (!entry) throw unknownColumn(name, this.names);
    return entry[1];
  }

  with(name: string, column: Column): Table {
    const table = new Table(this.rows);
    for (const [key, entry] of this.byKey) table.byKey.set(key, entry);
    table.byKey.set(nameKey(name), [name, column]);
    return table;
  }

  /** Those of the named columns that the table has, in the table's order. */
  keep(names: Iterable<string>): Table {
    const keys = new Set(Array.from(names, nameKey));
    return new Table(
      this.rows,
      this.columns.filter(([name]) => keys.has(nameKey(name))),
    );
  }

  /** The given rows in the given order; a row may repeat. */
  take(rows: Uint32Array): Table {
    return new Table(
      rows.length,
      this.columns.map(([name, column]) => [name, takeRows(column, rows)]),
    );
  }

  slice(from: number, to: number): Table {
    return this.take(new Uint32Array(to - from).map((_, row) => from + row));
  }

  head(count: number): Table {
    return count >= this.rows ? this : this.slice(0, count);
  }
}

/** The same rows without the text of rows that are no longer there. */
export function compactTable(table: Table): Table {
  return new Table(
    table.rows,
    table.columns.map(([name, column]) => [
      name,
      column.type === 'string' ? dropUnusedEntries(column) : column,
    ]),
  );
}
