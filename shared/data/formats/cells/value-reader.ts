import type { NumberType } from '../../table/column.ts';
import type { DateOrder, InputField } from './field.ts';
import { trimEnd, trimStart } from './padding.ts';
import { scanDate, scannedDate } from './scan-date.ts';
import { scanNumber, scannedNumber } from './scan-number.ts';
import { readSerial } from './serial-dates.ts';
import { inEachCase, nullSpellings, Spellings } from './spellings.ts';
import { COMMA, COMMA_OR_GROUP, NO_UNIT, POINT, TRAILING_MINUS, UNITS } from './traits.ts';

const TRUE = inEachCase('true', 't', 'yes', 'y', '1');
const FALSE = inEachCase('false', 'f', 'no', 'n', '0');
const NOT_A_NUMBER = new Spellings(['NaN']);

export type Outcome = 'value' | 'null' | 'unreadable';

/** Reads single cells of a column that isn't text. Files and requests both come through here. */
export class ValueReader {
  /** What the last `read` found. */
  value = Number.NaN;
  readonly nulls: Spellings;
  readonly decimalComma: boolean;
  /** The traits that a number may have. */
  readonly allowed: number;
  private readonly dateOrder: DateOrder | undefined;
  private readonly serialDates: boolean;
  private readonly keepsNaN: boolean;

  constructor(
    readonly type: NumberType,
    field: InputField,
  ) {
    const { decimal, unit, dateOrder, serialDates = false } = field.reading ?? {};
    const otherMark = decimal === ',' ? POINT : decimal === '.' ? COMMA : COMMA | COMMA_OR_GROUP;
    const otherUnits = UNITS.reduce((all, other) => (other.unit === unit ? all : all | other.trait), 0);
    const cutCodes = type === 'int' || type === 'long' ? TRAILING_MINUS : 0;
    // Among percentages a bare 5 could be 5% or 500%.
    this.allowed = ~(otherMark | otherUnits | cutCodes | (unit === '%' ? NO_UNIT : 0));
    this.nulls = nullSpellings(field);
    this.decimalComma = decimal === ',';
    this.dateOrder = dateOrder;
    this.serialDates = serialDates;
    this.keepsNaN = field.keepsNaN === true;
  }

  read(bytes: Uint8Array, paddedStart: number, paddedEnd: number): Outcome {
    const start = trimStart(bytes, paddedStart, paddedEnd);
    const end = trimEnd(bytes, start, paddedEnd);
    if (start === end || this.nulls.has(bytes, start, end)) {
      this.value = Number.NaN;
      return this.keepsNaN && NOT_A_NUMBER.has(bytes, start, end) ? 'value' : 'null';
    }
    this.value = this.parse(bytes, start, end);
    return Number.isNaN(this.value) ? 'unreadable' : 'value';
  }

  private parse(bytes: Uint8Array, start: number, end: number): number {
    switch (this.type) {
      case 'boolean':
        return TRUE.has(bytes, start, end) ? 1 : FALSE.has(bytes, start, end) ? 0 : Number.NaN;
      case 'date':
      case 'timestamp':
        if (scanDate(bytes, start, end, this.dateOrder))
          return this.type === 'date' ? scannedDate.day : scannedDate.micros;
        return this.serialDates ? readSerial(bytes, start, end, this.type) : Number.NaN;
      default: {
        const traits = scanNumber(bytes, start, end, this.decimalComma);
        return traits !== 0 && (traits & ~this.allowed) === 0
          ? fit(scannedNumber.value, this.type)
          : Number.NaN;
      }
    }
  }
}

/** The number as a value of the type, or NaN if it is none. Nothing is truncated. */
export function fit(value: number, type: NumberType): number {
  switch (type) {
    case 'double':
      return value;
    case 'float':
      return Math.fround(value);
    case 'int':
      return (value | 0) === value ? value | 0 : Number.NaN;
    case 'long':
      return Number.isSafeInteger(value) ? value + 0 : Number.NaN;
    case 'boolean':
      return value === 0 || value === 1 ? Math.abs(value) : Number.NaN;
    default:
      return Number.NaN;
  }
}
