import { quote, UserError } from '../errors.ts';
import { type NumberColumn, nameKey, type StringColumn } from '../table/column.ts';
import { type NamedColumn, Table } from '../table/table.ts';
import { stringColumn } from '../table/values.ts';
import { expectation } from './cells/expectation.ts';
import type { InputField } from './cells/field.ts';
import { textReader as ruleReader } from './cells/text-rules.ts';
import { fit, type Outcome, ValueReader } from './cells/value-reader.ts';

type Row = Record<string, unknown>;
type ColumnReader = (rows: readonly Row[]) => NumberColumn | StringColumn;

const encoder = new TextEncoder();
const scratch = new Uint8Array(256);
const readers = new WeakMap<InputField, ColumnReader>();

/** JSON rows as a table of the given fields, read as training read its files. Other keys are ignored. */
export function readRecords(rows: readonly Row[], fields: readonly InputField[]): Table {
  return new Table(
    rows.length,
    fields.map((field): NamedColumn => [field.name, readerOf(field)(rows)]),
  );
}

function readerOf(field: InputField): ColumnReader {
  let reader = readers.get(field);
  if (!reader) {
    reader =
      field.type === 'string' ? textReader(field) : numberReader(field, new ValueReader(field.type, field));
    readers.set(field, reader);
  }
  return reader;
}

function textReader(field: InputField): ColumnReader {
  const readText = ruleReader(field);
  const find = finder(field);
  const read = (row: Row, index: number): string | null => {
    const value = find(row, index);
    if (value === null) return null;
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      throw badValue(field, index, 'a number too large for JSON to keep exact. Send it in quotes');
    }
    if (typeof value === 'object') throw misfit(field, index, value);
    return readText(String(value));
  };
  return (rows) => stringColumn(rows.map(read));
}

function numberReader(field: InputField, reader: ValueReader): ColumnReader {
  const { type } = reader;
  const nullNumbers = new Set(reader.nulls.texts.filter((text) => /\d/.test(text)).map(Number));
  const find = finder(field);
  const read = (value: unknown): Outcome => {
    if (typeof value === 'string') {
      const bytes = value.length * 3 <= scratch.length ? scratch : new Uint8Array(Buffer.byteLength(value));
      return reader.read(bytes, 0, encoder.encodeInto(value, bytes).written);
    }
    if (value === null || Number.isNaN(value) || (typeof value === 'number' && nullNumbers.has(value)))
      return 'null';
    if (typeof value !== 'number' && typeof value !== 'boolean') return 'unreadable';
    reader.value = fit(Number(value), type);
    return Number.isNaN(reader.value) ? 'unreadable' : 'value';
  };
  return (rows) => {
    const values = new Float64Array(rows.length);
    let nulls: Uint8Array | undefined;
    for (let index = 0; index < rows.length; index++) {
      const value = find(rows[index], index);
      const outcome = read(value);
      if (outcome === 'unreadable') throw misfit(field, index, value);
      if (outcome === 'value') values[index] = reader.value;
      else {
        nulls ??= new Uint8Array(rows.length);
        nulls[index] = 1;
      }
    }
    return { type, values, nulls };
  };
}

/** Looks a field up in a row: by its very name, or else by the one key that differs in case or padding. */
function finder({ name }: InputField): (row: Row, index: number) => unknown {
  const wanted = nameKey(name.trim());
  return (row, index) => {
    if (Object.hasOwn(row, name)) return row[name] ?? null;
    const keys = Object.keys(row).filter((key) => nameKey(key.trim()) === wanted);
    if (keys.length === 1) return row[keys[0]] ?? null;
    const location = { row: index + 1, column: name };
    if (keys.length === 0) {
      const message = `Row ${location.row} has no column ${quote(name)}. Add it, as null if its value is unknown.`;
      throw new UserError('missing-column', message, location);
    }
    const message = `Row ${location.row} has both ${quote(keys[0])} and ${quote(keys[1])}, and names ignore case. Keep one.`;
    throw new UserError('duplicate-column', message, location);
  };
}

function misfit(field: InputField, index: number, value: unknown): UserError {
  const nested = Array.isArray(value) ? 'a list' : 'an object';
  const shown = typeof value === 'object' ? nested : typeof value === 'string' ? quote(value) : String(value);
  return badValue(field, index, `${shown}. Send ${expectation(field)}, or null`);
}

function badValue({ name }: InputField, index: number, fault: string): UserError {
  const row = index + 1;
  return new UserError('bad-value', `In row ${row}, column ${quote(name)} holds ${fault}.`, {
    row,
    column: name,
  });
}
