import type { Dictionary } from './dictionary.ts';

export const NUMBER_TYPES = ['boolean', 'int', 'long', 'float', 'double', 'date', 'timestamp'] as const;
export const SCALAR_TYPES = [...NUMBER_TYPES, 'string'] as const;

export type NumberType = (typeof NUMBER_TYPES)[number];
export type ScalarType = (typeof SCALAR_TYPES)[number];
export type DataType = ScalarType | 'tokens' | 'vector';

export const NULL_CODE = -1;

/**
 * Every number-like type is held as doubles, so that each loop has one shape: booleans as 0 and 1, dates as
 * days and timestamps as microseconds since 1970 in UTC. NaN is a value, as in Spark; null is in `nulls`.
 */
export interface NumberColumn {
  type: NumberType;
  values: Float64Array;
  /** 1 where the row is null, and its value then means nothing. */
  nulls?: Uint8Array;
}

export interface StringColumn {
  type: 'string';
  /** Entries of the dictionary, or NULL_CODE. */
  codes: Int32Array;
  dictionary: Dictionary;
}

/** A list of words for each row: row `r` holds `codes[offsets[r]..offsets[r + 1]]`. Never null. */
export interface TokensColumn {
  type: 'tokens';
  offsets: Uint32Array;
  codes: Int32Array;
  dictionary: Dictionary;
}

/** Compressed sparse rows. A row's indices are distinct but in no particular order. */
export interface VectorColumn {
  type: 'vector';
  size: number;
  offsets: Uint32Array;
  indices: Int32Array;
  values: Float64Array;
  /** Only in a vector that was read. A null row holds one NaN, so that no stage takes it for zeros. */
  nulls?: Uint8Array;
}

export type ScalarColumn = NumberColumn | StringColumn;
/** Columns are shared between tables and cached between steps: never write to one. */
export type Column = ScalarColumn | TokensColumn | VectorColumn;

export interface Field<Type extends DataType = DataType> {
  name: string;
  type: Type;
}

/** A column of vectors that no stage makes. */
export interface VectorField extends Field<'vector'> {
  size: number;
}

/** The name and type alone, and a vector's size. */
export function bareField<Type extends DataType>({ name, type, size }: Field<Type> & { size?: number }) {
  return size === undefined ? { name, type } : { name, type, size };
}

export function isNumberColumn(column: Column): column is NumberColumn {
  return column.type !== 'string' && column.type !== 'tokens' && column.type !== 'vector';
}

export function isNull(column: ScalarColumn, row: number): boolean {
  return column.type === 'string' ? column.codes[row] === NULL_CODE : column.nulls?.[row] === 1;
}

export function rowCount(column: Column): number {
  if (column.type === 'string') return column.codes.length;
  return isNumberColumn(column) ? column.values.length : column.offsets.length - 1;
}

/** Column names ignore case, as in Spark. */
export function nameKey(name: string): string {
  return name.toLowerCase();
}

export function findField<Named extends { name: string }>(
  fields: readonly Named[],
  name: string,
): Named | undefined {
  const key = nameKey(name);
  return fields.find((field) => nameKey(field.name) === key);
}
