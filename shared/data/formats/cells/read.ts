import { quote } from '../../../errors.ts';
import type { ScalarColumn } from '../../table/column.ts';
import type { Cells } from './cells.ts';
import { expectation } from './expectation.ts';
import type { InputField } from './field.ts';
import { readPlainDates, viewOf } from './plain-dates.ts';
import { readPlainNumbers } from './plain-numbers.ts';
import { readText } from './read-text.ts';
import { DATE, NO_UNIT, NUMBER, TIME } from './traits.ts';
import { ValueReader } from './value-reader.ts';

/** `unreadable` lists the cells that don't fit the field. They are null in the column. */
export function readCells(cells: Cells, field: InputField): { column: ScalarColumn; unreadable: number[] } {
  const { type } = field;
  if (type === 'string') return { column: readText(cells, field), unreadable: [] };
  const { bytes, starts, ends } = cells;
  const reader = new ValueReader(type, field);
  const values = new Float64Array(starts.length);
  const readPlain = kernelFor(cells, reader, values);
  const unreadable: number[] = [];
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < values.length; row++) {
    row = readPlain(row);
    if (row === values.length) break;
    const outcome = reader.read(bytes, starts[row], ends[row]);
    if (outcome === 'value') values[row] = reader.value;
    else {
      nulls ??= new Uint8Array(values.length);
      nulls[row] = 1;
      if (outcome === 'unreadable') unreadable.push(row);
    }
  }
  return { column: { type, values, nulls }, unreadable };
}

/** Reads plain cells from a row on, and returns the first row that needs the general reader. */
function kernelFor(cells: Cells, reader: ValueReader, values: Float64Array): (from: number) => number {
  const { type, allowed, decimalComma } = reader;
  if (type === 'boolean' || type === 'float' || reader.nulls.hasNumbers) return (from) => from;
  if (type === 'date' || type === 'timestamp') {
    const view = viewOf(cells);
    return (from) => readPlainDates(cells, view, from, DATE | TIME, type === 'date', values);
  }
  const plain = type === 'double' ? allowed : allowed & (NUMBER | NO_UNIT);
  return (from) => readPlainNumbers(cells, from, plain, decimalComma, values);
}

export function unreadableCell(text: string, field: InputField): string {
  return `Column ${quote(field.name)} holds ${quote(text)}, which is not ${expectation(field)}. Correct it, list it in source.nullValues if it means "missing", or change the column's type in source.types.`;
}
