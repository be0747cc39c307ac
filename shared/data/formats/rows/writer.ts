import { CELL_HEADER_BYTES, type Mark, ROW_HEADER_BYTES } from './encoding.ts';

const FIRST_BYTES = 64 * 1024;
const MOST_ROWS_BETWEEN_MARKS = 1024;
/** Below this a loop is faster than a call of `copy`. */
const SHORT_BYTES = 48;

export class RowWriter {
  rows = 0;
  private readonly marks: Mark[] = [{ offset: 0, rows: 0 }];
  private bytes = Buffer.alloc(FIRST_BYTES);
  private view = new DataView(this.bytes.buffer);
  private taken = 0;
  private rowStart = 0;
  private length = ROW_HEADER_BYTES;

  constructor(private readonly bytesBetweenMarks: number) {}

  /** Of all the rows that have been ended. */
  get size(): number {
    return this.taken + this.rowStart;
  }

  get bytesWaiting(): number {
    return this.rowStart;
  }

  addBytes(column: number, kind: number, source: Buffer, start: number, end: number): void {
    let at = this.beginCell(column, kind, end - start);
    if (end - start > SHORT_BYTES) source.copy(this.bytes, at, start, end);
    else for (let from = start; from < end; from++) this.bytes[at++] = source[from];
  }

  /** Line ends become LF, as they do in a CSV value. */
  addText(column: number, kind: number, text: string): void {
    const value = text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
    const at = this.beginCell(column, kind, Buffer.byteLength(value));
    this.bytes.write(value, at);
  }

  /** `line` is the row's line in its file, or its row in its sheet. */
  endRow(line: number): void {
    const { view, rowStart } = this;
    view.setUint32(rowStart, line, true);
    view.setUint32(rowStart + 4, ++this.rows, true);
    view.setUint32(rowStart + 8, this.length - rowStart - ROW_HEADER_BYTES, true);
    this.rowStart = this.length;
    this.reserve(ROW_HEADER_BYTES);
    const last = this.marks[this.marks.length - 1];
    if (
      this.size - last.offset >= this.bytesBetweenMarks ||
      this.rows - last.rows === MOST_ROWS_BETWEEN_MARKS
    )
      this.marks.push({ offset: this.size, rows: this.rows });
  }

  /** The rows since the last call, which must come between rows. */
  take(): Uint8Array {
    const rows = Buffer.from(this.bytes.subarray(0, this.rowStart));
    this.taken += this.rowStart;
    this.rowStart = 0;
    this.length = ROW_HEADER_BYTES;
    return rows;
  }

  /** The first is at the start and the last at the end. */
  allMarks(): Mark[] {
    return [...this.marks.filter(({ rows }) => rows < this.rows), { offset: this.size, rows: this.rows }];
  }

  /** Returns where its value goes. */
  private beginCell(column: number, kind: number, length: number): number {
    const at = this.reserve(CELL_HEADER_BYTES + length);
    this.view.setUint16(at, column, true);
    this.bytes[at + 2] = kind;
    this.view.setUint32(at + 3, length, true);
    return at + CELL_HEADER_BYTES;
  }

  private reserve(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], at + this.length);
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
    }
    return at;
  }
}
