// UTF-8 with doubled quotes. Text that a spreadsheet would run as a formula gets a leading apostrophe.
import { asBuffer } from '../../../bytes.ts';
import { type Column, isNumberColumn, NULL_CODE, type NumberColumn } from '../../table/column.ts';
import { Table } from '../../table/table.ts';
import { stringColumn, valueAt } from '../../table/values.ts';
import { COMMA, CR, QUOTE, SPACE, TAB } from '../ascii.ts';

const APOSTROPHE = 0x27;
const SEMICOLON = 0x3b;
const FORMULA_SIGNS = new Set(Buffer.from('=+-@'));
/** A sign alone, or before a number in any convention, computes nothing. */
const SIGNED_NUMBER = /^ *[+-]([\d.,]+(e[+-]?\d+)?%?|Infinity)? *$/i;
const FLOAT_DIGITS = 9;
const USUAL_CELL_BYTES = 12;

/** A comma, LF and a decimal point unless given. */
export interface CsvStyle {
  delimiter?: string;
  lineEnd?: string;
  decimal?: '.' | ',';
}

type CellWriter = (row: number, output: Output) => void;

export function csvHeader(names: readonly string[], style: CsvStyle = {}): Uint8Array {
  const cells = names.map((name, index) => [String(index), stringColumn([name])] as const);
  return csvRows(new Table(1, cells), style);
}

export function csvRows(table: Table, style: CsvStyle = {}): Uint8Array {
  const { delimiter = ',', lineEnd = '\n', decimal = '.' } = style;
  const writers = table.columns.map(([, column]) => cellWriter(column, delimiter, decimal));
  const output = new Output(table.rows * writers.length * USUAL_CELL_BYTES);
  for (let row = 0; row < table.rows; row++) {
    const rowStart = output.length;
    for (let column = 0; column < writers.length; column++) {
      if (column > 0) output.ascii(delimiter);
      writers[column](row, output);
    }
    // Readers skip a line with nothing but separators.
    if (output.length - rowStart < writers.length) output.ascii('""');
    output.ascii(lineEnd);
  }
  return output.bytes.subarray(0, output.length);
}

function cellWriter(column: Column, delimiter: string, decimal: string): CellWriter {
  const separator = delimiter.charCodeAt(0);
  if (column.type === 'string') {
    const { bytes, offsets } = column.dictionary.utf8();
    return (row, output) => {
      const code = column.codes[row];
      if (code !== NULL_CODE) writeText(bytes, offsets[code], offsets[code + 1], separator, output);
    };
  }
  if (isNumberColumn(column)) {
    const format = numberFormat(column);
    const mark = column.type === 'float' || column.type === 'double' ? decimal : '.';
    return (row, output) => {
      if (column.nulls?.[row] === 1) return;
      const text = mark === '.' ? format(row) : format(row).replace('.', mark);
      output.ascii(text.includes(delimiter) ? `"${text}"` : text);
    };
  }
  return (row, output) => {
    const json = Buffer.from(JSON.stringify(valueAt(column, row)));
    writeText(json, 0, json.length, separator, output);
  };
}

function numberFormat(column: NumberColumn): (row: number) => string {
  const { type, values } = column;
  if (type === 'float') return (row) => shortestFloat(values[row]);
  if (type === 'int' || type === 'long' || type === 'double') return (row) => String(values[row]);
  return (row) => String(valueAt(column, row));
}

/** 0.1, not the 0.10000000149011612 that the same float is as a double. */
function shortestFloat(value: number): string {
  for (let digits = 6; digits <= FLOAT_DIGITS; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return String(value);
}

function writeText(text: Uint8Array, start: number, end: number, separator: number, output: Output): void {
  const quoted = needsQuotes(text, start, end, separator);
  const bytes = output.reserve(2 * (end - start) + 3);
  let at = output.length;
  if (quoted) bytes[at++] = QUOTE;
  if (isFormula(text, start, end)) bytes[at++] = APOSTROPHE;
  for (let i = start; i < end; i++) {
    if (text[i] === QUOTE) bytes[at++] = QUOTE;
    bytes[at++] = text[i];
  }
  if (quoted) bytes[at++] = QUOTE;
  output.length = at;
}

/** Commas, semicolons and tabs always: a spreadsheet that splits at them would find a formula in the rest of the text. */
function needsQuotes(text: Uint8Array, start: number, end: number, separator: number): boolean {
  if (start < end && (text[start] === SPACE || text[end - 1] === SPACE)) return true;
  for (let i = start; i < end; i++) {
    const byte = text[i];
    if (byte < SPACE || byte === separator || byte === COMMA || byte === QUOTE || byte === SEMICOLON)
      return true;
  }
  return false;
}

function isFormula(text: Uint8Array, start: number, end: number): boolean {
  if (start < end && (text[start] === TAB || text[start] === CR)) return true;
  let first = start;
  while (first < end && text[first] <= SPACE) first++;
  if (first === end || !FORMULA_SIGNS.has(text[first])) return false;
  return !SIGNED_NUMBER.test(asBuffer(text).toString('latin1', start, end));
}

class Output {
  bytes: Uint8Array;
  length = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) {
      const grown = new Uint8Array(2 * this.length + count);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    return this.bytes;
  }

  ascii(text: string): void {
    const bytes = this.reserve(text.length);
    for (let i = 0; i < text.length; i++) bytes[this.length++] = text.charCodeAt(i);
  }
}
