import * as arrow from '@uwdata/flechette';
import {
  type Column,
  isNull,
  isNumberColumn,
  type NumberColumn,
  type StringColumn,
} from '../../table/column.ts';
import type { Table } from '../../table/table.ts';

type Buffers = Omit<ConstructorParameters<typeof arrow.Batch>[0], 'type'>;

const WORD = 2 ** 32;

export function toArrow(table: Table): arrow.Table {
  return arrow.tableFromColumns(table.columns.map(([name, column]) => [name, arrowColumn(name, column)]));
}

function arrowColumn(name: string, column: Column): arrow.Column<unknown> {
  if (column.type !== 'string' && !isNumberColumn(column)) {
    throw new Error(`The ${column.type} column ${name} cannot be written as Parquet`);
  }
  const length = column.type === 'string' ? column.codes.length : column.values.length;
  const validity = new Uint8Array(Math.ceil(length / 8));
  let nullCount = 0;
  for (let row = 0; row < length; row++) {
    if (isNull(column, row)) nullCount++;
    else validity[row >> 3] |= 1 << (row & 7);
  }
  const rows = { length, nullCount, validity };
  if (column.type === 'string') return dictionaryColumn(column, rows);
  const [type, values] = numberValues(column);
  return columnOf(type, { ...rows, values });
}

function columnOf(type: arrow.DataType, buffers: Buffers): arrow.Column<unknown> {
  return new arrow.Column([new arrow.Batch({ ...buffers, type })]);
}

function dictionaryColumn({ codes, dictionary }: StringColumn, rows: Buffers): arrow.Column<unknown> {
  const { bytes, offsets } = dictionary.utf8();
  const entries = columnOf(arrow.utf8(), {
    length: dictionary.size,
    nullCount: 0,
    validity: new Uint8Array(0),
    offsets: new Int32Array(offsets),
    values: bytes,
  });
  const type = arrow.dictionary(entries.type, arrow.int32());
  const batch = new arrow.Batch({ ...rows, type, values: codes.map((code) => Math.max(0, code)) });
  return new arrow.Column([Object.assign(batch, { dictionary: entries })]);
}

function numberValues({ type, values }: NumberColumn): [arrow.DataType, Buffers['values']] {
  switch (type) {
    case 'boolean':
      return [arrow.bool(), toBits(values)];
    case 'int':
      return [arrow.int32(), new Int32Array(values)];
    case 'date':
      return [arrow.dateDay(), new Int32Array(values)];
    case 'long':
      return [arrow.int64(), toWordPairs(values)];
    case 'timestamp':
      return [arrow.timestamp(arrow.TimeUnit.MICROSECOND, 'UTC'), toWordPairs(values)];
    case 'float':
      return [arrow.float32(), new Float32Array(values)];
    case 'double':
      return [arrow.float64(), values];
  }
}

function toBits(values: Float64Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  for (let row = 0; row < values.length; row++) if (values[row] !== 0) bits[row >> 3] |= 1 << (row & 7);
  return bits;
}

function toWordPairs(values: Float64Array): Int32Array {
  const words = new Int32Array(2 * values.length);
  for (let row = 0; row < values.length; row++) {
    // The largest long is 2^63 as a double, which would wrap.
    const isLargest = values[row] >= 2 ** 63;
    words[2 * row] = isLargest ? -1 : values[row];
    words[2 * row + 1] = isLargest ? 2 ** 31 - 1 : Math.floor(values[row] / WORD);
  }
  return words;
}
