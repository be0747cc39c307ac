import { quote, UserError } from '../../errors.ts';
import type { Column, VectorField } from '../table/column.ts';
import { type NamedColumn, Table } from '../table/table.ts';
import { stringColumn } from '../table/values.ts';
import { expectation } from './cells/expectation.ts';
import type { InputField } from './cells/field.ts';
import { textReader as ruleReader } from './cells/text-rules.ts';
import { fit, type Outcome, ValueReader } from './cells/value-reader.ts';
import { valueFinder } from './find-value.ts';
import { isVectorField, type SourceField } from './source-field.ts';
import { type ReadVectors, readVectors, readVectorTexts, vectorExpectation } from './vector-values.ts';

type Row = Record<string, unknown>;
type ColumnReader = (rows: readonly Row[]) => Column;

const encoder = new TextEncoder();
const scratch = new Uint8Array(256);
const readers = new WeakMap<SourceField, ColumnReader>();

/** JSON rows as a table of the given fields, read as training read its files. Other keys are ignored. */
export function readRecords(rows: readonly Row[], fields: readonly SourceField[]): Table {
  return new Table(
    rows.length,
    fields.map((field): NamedColumn => [field.name, readerOf(field)(rows)]),
  );
}

/** Turns the text that a CSV body gave for each of the vector fields into vectors. */
export function withVectors(table: Table, fields: readonly SourceField[]): Table {
  return fields.filter(isVectorField).reduce((read, field) => {
    const texts = table.has(field.name) ? table.column(field.name) : undefined;
    if (texts?.type !== 'string') return read;
    return read.with(field.name, checkVectors(readVectorTexts(texts, field.size), field));
  }, table);
}

function readerOf(field: SourceField): ColumnReader {
  let reader = readers.get(field);
  if (!reader) {
    if (field.type === 'vector') reader = vectorReader(field);
    else if (field.type === 'string') reader = textReader(field);
    else reader = numberReader(field, new ValueReader(field.type, field));
    readers.set(field, reader);
  }
  return reader;
}

function textReader(field: InputField): ColumnReader {
  const readText = ruleReader(field);
  const find = valueFinder(field.name);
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
  const find = valueFinder(field.name);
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

function vectorReader(field: VectorField): ColumnReader {
  const find = valueFinder(field.name);
  return (rows) =>
    checkVectors(
      readVectors(field.size, rows.length, (index) => find(rows[index], index)),
      field,
    );
}

function checkVectors({ column, misfits: [first] }: ReadVectors, field: VectorField): Column {
  if (first) throw badValue(field, first[0], `${first[1]}. Send ${vectorExpectation(field)}`);
  return column;
}

function misfit(field: InputField, index: number, value: unknown): UserError {
  const nested = Array.isArray(value) ? 'a list' : 'an object';
  const shown = typeof value === 'object' ? nested : typeof value === 'string' ? quote(value) : String(value);
  return badValue(field, index, `${shown}. Send ${expectation(field)}, or null`);
}

function badValue({ name }: SourceField, index: number, fault: string): UserError {
  const row = index + 1;
  return new UserError('bad-value', `In row ${row}, column ${quote(name)} holds ${fault}.`, {
    row,
    column: name,
  });
}
