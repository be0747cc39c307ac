import { asBuffer } from '../../../bytes.ts';
import type { Cells } from '../cells/cells.ts';
import { BAD_ROW_EXAMPLES } from '../csv/scan.ts';
import { CELL_HEADER_BYTES, ERROR, FAULT, ROW_HEADER_BYTES } from './encoding.ts';
import type { RowFault } from './origin.ts';

export interface TypedCells extends Cells {
  kinds: Uint8Array;
}

export interface RowScan {
  rows: number;
  cells: TypedCells[];
  /** Of each row: where it begins in the bytes, its line in the file, and its number from 1. */
  offsets: number[];
  lines: number[];
  numbers: number[];
  /** For each bad row, how many good ones came before it. */
  badRows: number[];
  /** The first few. */
  badRowFaults: RowFault[];
}

export interface RowRequest {
  /** By the numbers that they are stored under. */
  columns: readonly number[];
  /** The cells of a row that is to be passed over. */
  header?: string;
  /** Otherwise an error's cell is empty. */
  keepErrors?: boolean;
  maxRows?: number;
}

/** The bytes begin and end with a row. */
export function scanRows(bytes: Uint8Array, request: RowRequest): RowScan {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const found = findRows(bytes, view, request);
  const rows = found.offsets.length;
  const byColumn: (TypedCells | undefined)[] = [];
  const cells = request.columns.map((column) => {
    const [starts, ends] = [new Uint32Array(rows), new Uint32Array(rows)];
    byColumn[column] ??= { bytes, starts, ends, kinds: new Uint8Array(rows) };
    return byColumn[column];
  });

  for (let row = 0; row < rows; row++) {
    const rowEnd = endOfRow(view, found.offsets[row]);
    for (let at = found.offsets[row] + ROW_HEADER_BYTES; at < rowEnd; ) {
      const wanted = byColumn[view.getUint16(at, true)];
      const kind = bytes[at + 2];
      const start = at + CELL_HEADER_BYTES;
      at = start + view.getUint32(at + 3, true);
      if (!wanted) continue;
      wanted.kinds[row] = kind;
      wanted.starts[row] = start;
      wanted.ends[row] = kind === ERROR && !request.keepErrors ? start : at;
    }
  }
  return { ...found, rows, cells };
}

/** The cells of the row at `offset`, as `header` takes them. */
export function storedCells(bytes: Uint8Array, offset: number): string {
  const end = endOfRow(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset);
  return asBuffer(bytes).toString('latin1', offset + ROW_HEADER_BYTES, end);
}

function findRows(bytes: Uint8Array, view: DataView, request: RowRequest): Omit<RowScan, 'rows' | 'cells'> {
  const buffer = asBuffer(bytes);
  const header = request.header === undefined ? undefined : Buffer.from(request.header, 'latin1');
  const found: ReturnType<typeof findRows> = {
    offsets: [],
    lines: [],
    numbers: [],
    badRows: [],
    badRowFaults: [],
  };
  for (let at = 0, end = 0; at < bytes.length && found.offsets.length !== request.maxRows; at = end) {
    end = endOfRow(view, at);
    const start = at + ROW_HEADER_BYTES;
    const line = view.getUint32(at, true);
    const row = view.getUint32(at + 4, true);
    if (start < end && bytes[start + 2] === FAULT) {
      if (found.badRows.push(found.offsets.length) > BAD_ROW_EXAMPLES) continue;
      const problem = buffer.toString('utf8', start + CELL_HEADER_BYTES, end) || "the row can't be read.";
      found.badRowFaults.push({ code: 'bad-json', problem, line, row });
    } else if (header?.length !== end - start || header.compare(buffer, start, end) !== 0) {
      found.offsets.push(at);
      found.lines.push(line);
      found.numbers.push(row);
    }
  }
  return found;
}

function endOfRow(view: DataView, offset: number): number {
  return offset + ROW_HEADER_BYTES + view.getUint32(offset + 8, true);
}
