// Between columns and one JavaScript value a cell: for requests, previews and tests, never for bulk data.
import {
  type Column,
  isNull,
  NULL_CODE,
  type NumberColumn,
  type NumberType,
  type ScalarColumn,
  type ScalarType,
  type StringColumn,
} from './column.ts';
import { Dictionary } from './dictionary.ts';
import type { Table } from './table.ts';

export type Scalar = string | number | boolean | null;
export interface SparseVector {
  size: number;
  indices: number[];
  values: number[];
}
export type Value = Scalar | string[] | SparseVector;

export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_DAY = 86_400 * MICROS_PER_SECOND;

const SECONDS_PER_ERA = 146_097 * 86_400;
const LAST_DATE_SECONDS = 8.64e12;

export function numberColumn(type: NumberType, cells: readonly (number | boolean | null)[]): NumberColumn {
  const values = new Float64Array(cells.length);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < cells.length; row++) {
    if (cells[row] === null) {
      nulls ??= new Uint8Array(cells.length);
      nulls[row] = 1;
    } else values[row] = Number(cells[row]);
  }
  return { type, values, nulls };
}

export function stringColumn(cells: readonly (string | null)[]): StringColumn {
  const codeOf = new Map<string, number>();
  const codes = new Int32Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (cell !== null && !codeOf.has(cell)) codeOf.set(cell, codeOf.size);
    codes[row] = cell === null ? NULL_CODE : (codeOf.get(cell) ?? NULL_CODE);
  }
  return { type: 'string', codes, dictionary: Dictionary.ofStrings([...codeOf.keys()]) };
}

export function nullColumn(type: ScalarType, rows: number): ScalarColumn {
  if (type !== 'string') return { type, values: new Float64Array(rows), nulls: new Uint8Array(rows).fill(1) };
  return { type, codes: new Int32Array(rows).fill(NULL_CODE), dictionary: Dictionary.ofStrings([]) };
}

/** Dates and timestamps come as ISO text, and a vector's indices in ascending order. */
export function valueAt(column: ScalarColumn, row: number): Scalar;
export function valueAt(column: Column, row: number): Value;
export function valueAt(column: Column, row: number): Value {
  if (column.type === 'tokens') {
    const codes = column.codes.subarray(column.offsets[row], column.offsets[row + 1]);
    return Array.from(codes, (code) => column.dictionary.get(code));
  }
  if (column.type === 'vector') {
    if (column.nulls?.[row]) return null;
    const start = column.offsets[row];
    const order = Array.from({ length: column.offsets[row + 1] - start }, (_, i) => start + i);
    order.sort((a, b) => column.indices[a] - column.indices[b]);
    const indices = order.map((at) => column.indices[at]);
    return { size: column.size, indices, values: order.map((at) => column.values[at]) };
  }
  if (isNull(column, row)) return null;
  if (column.type === 'string') return column.dictionary.get(column.codes[row]);
  const value = column.values[row];
  if (column.type === 'boolean') return value !== 0;
  if (column.type === 'date') return isoTimestamp(value * MICROS_PER_DAY).split('T')[0];
  return column.type === 'timestamp' ? isoTimestamp(value) : value;
}

export function toRecords(table: Table): Record<string, Value>[] {
  const { columns } = table;
  return Array.from({ length: table.rows }, (_, row) =>
    Object.fromEntries(columns.map(([name, column]) => [name, valueAt(column, row)])),
  );
}

function isoTimestamp(micros: number): string {
  const seconds = Math.floor(micros / MICROS_PER_SECOND);
  const fraction = Math.max(0, micros - seconds * MICROS_PER_SECOND);
  const digits = fraction === 0 ? '' : `.${String(fraction).padStart(6, '0').replace(/0+$/, '')}`;
  // Date ends at the year 275,760, but the calendar repeats every 400 years.
  const eras = Math.abs(seconds) < LAST_DATE_SECONDS ? 0 : Math.floor(seconds / SECONDS_PER_ERA);
  const text = new Date((seconds - eras * SECONDS_PER_ERA) * 1000).toISOString().replace('.000', digits);
  if (eras === 0) return text;
  return `${eras > 0 ? '+' : ''}${Number(text.slice(0, 4)) + 400 * eras}${text.slice(4)}`;
}
