import { quote, UserError } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { damagedArchive } from '../detect.ts';
import { ERROR, NUMBER, TEXT, UNCALCULATED } from '../rows/encoding.ts';
import { RichText } from './shared-strings.ts';
import type { Sheet, Workbook } from './workbook.ts';
import { type Attributes, isTrue, parseXml, type XmlHandler } from './xml.ts';

const LETTERS = 26;
const BEFORE_A = 64;
const LAST_ROW = 2 ** 32 - 1;
/** More digits than a double holds, which only a library writes. */
const LONG_INTEGER = /^-?[1-9]\d{15,}$/;

export interface SheetCell {
  column: number;
  kind: number;
  text: string;
}

export interface SheetRow {
  /** From 1, as the sheet shows it. */
  number: number;
  cells: SheetCell[];
}

/** From 0, of a reference like `AB12`. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > BEFORE_A; at++)
    column = column * LETTERS + ((reference.charCodeAt(at) - BEFORE_A) % 32);
  return column - 1;
}

export class SheetReader implements XmlHandler {
  /** How much of the sheet's XML has been read. */
  bytesRead = 0;
  /** Whether some formula has a result other than 0. */
  hasResults = false;
  private readonly value: RichText;
  private waiting: SheetRow[] = [];
  private row: SheetRow = { number: 0, cells: [] };
  private rowLength = 0;
  private column = -1;
  private cell: Attributes = {};
  private isInData = false;
  private hasFormula = false;
  private hasValue = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: Sheet,
  ) {
    this.value = new RichText(workbook.file);
  }

  /** Those that hold anything, a few at a time. */
  async *rows(): AsyncIterable<SheetRow[]> {
    for await (const bytesRead of parseXml(this.workbook.file, this.sheet.part, this)) {
      this.bytesRead = bytesRead;
      if (this.waiting.length > 0) yield this.waiting;
      this.waiting = [];
    }
  }

  open(name: string, attributes: () => Attributes): void {
    if (name === 'sheetData') this.isInData = true;
    if (!this.isInData) return;
    this.value.open(name);
    if (name === 'c') {
      this.cell = attributes();
      const column = this.cell.r ? columnOf(this.cell.r) : this.column + 1;
      if (column < 0) throw this.damaged();
      this.column = column;
      this.hasFormula = false;
      this.hasValue = false;
    } else if (name === 'v' || name === 'is') this.hasValue = true;
    else if (name === 'f') this.hasFormula = true;
    else if (name === 'row') {
      const number = Number(attributes().r ?? this.row.number + 1);
      if (!(Number.isInteger(number) && number > this.row.number && number <= LAST_ROW)) throw this.damaged();
      this.row = { number, cells: [] };
      this.rowLength = 0;
      this.column = -1;
    }
  }

  text(text: string): void {
    this.value.text(text);
  }

  close(name: string): void {
    if (!this.isInData) return;
    this.value.close(name);
    if (name === 'c') this.endCell(this.value.take());
    else if (name === 'sheetData') this.isInData = false;
    else if (name === 'row' && this.row.cells.some(({ kind, text }) => kind !== TEXT || text.trim() !== ''))
      this.waiting.push(this.row);
  }

  private endCell(stored: string): void {
    const { t: type = 'n' } = this.cell;
    if (this.hasFormula) {
      const isEmptyText = this.hasValue && type !== 'n';
      if (stored === '' ? !isEmptyText : stored === '0' && type === 'n' && this.workbook.recalculatesOnLoad) {
        this.add(UNCALCULATED, stored);
        return;
      }
      this.hasResults = true;
    }
    if (stored === '') return;
    if (type === 'n') this.addNumber(stored.trim());
    else if (type === 'b') this.add(TEXT, String(isTrue(stored.trim())));
    else if (type === 'e') this.add(ERROR, stored);
    else if (type === 'd') this.add(TEXT, stored.replace(/T00:00(:00(\.0+)?)?Z?$/, ''));
    else if (type !== 's') this.add(TEXT, stored);
    else {
      const shared = this.workbook.strings(Number(stored));
      if (shared === undefined) throw this.damaged();
      if (shared !== '') this.add(TEXT, shared);
    }
  }

  private addNumber(stored: string): void {
    const value = stored === '' ? Number.NaN : Number(stored);
    const shown = Number.isFinite(value) ? this.workbook.formats[Number(this.cell.s ?? 0)]?.(value) : stored;
    if (shown !== undefined) this.add(TEXT, shown);
    else this.add(NUMBER, LONG_INTEGER.test(stored) ? stored : String(value));
  }

  private add(kind: number, text: string): void {
    const { column, row } = this;
    this.rowLength += text.length;
    if (column >= LIMITS.columns || row.cells.length === LIMITS.columns)
      throw this.pastLimit('too-many-columns', `${LIMITS.columns} columns`);
    if (this.rowLength > LIMITS.recordBytes)
      throw this.pastLimit('record-too-large', `${LIMITS.recordBytes / MIB} MiB`);
    row.cells.push({ column, kind, text });
  }

  private pastLimit(code: string, limit: string): UserError {
    const { file } = this.workbook;
    const message = `${file}, sheet ${quote(this.sheet.name)}, row ${this.row.number}: the row has more than the limit of ${limit}. Keep only the columns that you need.`;
    return new UserError(code, message, { file, line: this.row.number });
  }

  private damaged(): UserError {
    return damagedArchive(this.workbook.file, 'zip');
  }
}
