// What one cell can show about its column. Scanners return these as bits, and 0 for "not of my kind".
import type { Unit } from './units.ts';

export const NUMBER = 1 << 0;
/** `1.5` or `1,234,567`: the decimal mark must be a point. */
export const POINT = 1 << 1;
export const COMMA = 1 << 2;
/** `1.234`: a fraction, or a thousand and more. */
export const POINT_OR_GROUP = 1 << 3;
export const COMMA_OR_GROUP = 1 << 4;
/** Not written as an integer. */
export const FRACTION = 1 << 5;
export const BEYOND_INT = 1 << 6;
export const BEYOND_EXACT = 1 << 7;
export const LEADING_ZERO = 1 << 8;
export const NO_UNIT = 1 << 9;
export const PERCENT = 1 << 10;

export const UNITS: readonly { unit: Unit; trait: number }[] = [
  { unit: '%', trait: PERCENT },
  { unit: '$', trait: 1 << 11 },
  { unit: '€', trait: 1 << 12 },
  { unit: '£', trait: 1 << 13 },
  { unit: '¥', trait: 1 << 14 },
  { unit: '₹', trait: 1 << 15 },
];

export const DATE = 1 << 16;
export const TIME = 1 << 17;
export const DAY_FIRST = 1 << 18;
export const MONTH_FIRST = 1 << 19;
/** `03/06/2020`: two different days. */
export const DAY_OR_MONTH_FIRST = 1 << 20;
/** `99/12/31`: a date only if its two-digit year comes first. */
export const YEAR_FIRST = 1 << 21;
/** `16/01/06`: a date also if its year comes first. */
export const MAYBE_YEAR_FIRST = 1 << 22;
export const YEAR_LAST = 1 << 23;

export const BOOLEAN = 1 << 24;
/** Neither null, number, date nor boolean. */
export const WORD = 1 << 25;
/** `DE` or `EMEA`: company in which `NA` is a place. */
export const PLACE_CODE = 1 << 26;
/** Too long for a column of codes. */
export const PROSE = 1 << 27;
export const PADDED = 1 << 28;
export const UNPADDED = 1 << 29;
/** `60614-`: a negative number as ledgers print it, or a code cut short. */
export const TRAILING_MINUS = 1 << 30;

export const KINDS = NUMBER | DATE | BOOLEAN | WORD;
