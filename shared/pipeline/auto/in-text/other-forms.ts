// The safety net: values that are mostly digits, in a form that nothing reads. Only their shape is judged.
import { quoteString } from '../../../data/sql/quote.ts';
import { isNamedAsId } from '../identifiers.ts';
import { firstNumberSql } from './amount-sql.ts';
import { type Finding, numbersOf, rowsOf, type Written, wordsOf } from './finding.ts';
import { monthNames } from './month-names.ts';

/** Months, weekdays and units are few. The words of prose and the letters of ids are not. */
const MOST_WORDS = 40;
const MOST_NUMBERS = 8;
const YEAR = '(?:1[4-9]|2[015])[0-9]{2}';
const HAS_YEAR = new RegExp(`(?<!\\d)${YEAR}(?!\\d)`);
const COMPACT_TIME = /^(19|20)\d\d[01]\d[0-3]\d[T _][0-2]\d:?[0-5]\d(:?[0-5]\d)?([.,]\d+)?(Z|[-+][\d:]+)?$/;
const YEARLESS_DATE = /\d[年月]\d|^\/Date\(\d|^\D{0,12}\d\d?([-/])\d\d?\1\d\d\b\D*(\d\d?:\d\d.*)?$/;
/** `2024-01-05-10.15.00.000000`, as Db2 writes it, and `5.1.24`. */
const DOTTED_DATE = /^\d{4}-\d\d-\d\d\D[0-2]\d\.[0-5]\d\.[0-5]\d|^([12]?\d|3[01])\.([1-9]|1[0-2])\.\d\d$/;
const FEWEST_MONTHS = 3;
const MOST_DATE_WORDS = 4;
const TIME_AND_ZONE = /(?<=\d:\d\d)(:\d\d)?([.,]\d+)?( ?\p{L}*[-+]\d{4})?/u;
/** Phone and account numbers. */
const DIGITS_ONLY = /^[+(]?(?:[-.()/ ]{0,3}\d){7,}(?: ?(x|ext\.?) ?\d+)?$/i;
const CODES = [
  // Versions and network addresses.
  /\d\.\d+\.\d+|^([\da-f]{2}:){4}/i,
  // Part numbers and postcodes.
  /\d[A-Z]+\d|[A-Z]\d|^0\d+[-/]|^\D*0\d\d|[_@#]|^\p{L}+-?\d/u,
];
/** `PT1H30M`, `1½`, `1_000`, `<5` and `100+`. */
const QUANTITY =
  /^P(T?[\d.]+[YMWDHS])+$|^\d* ?\p{No}|^[1-9]\d{0,2}(_000|_\d{3}_\d{3})$|^[<>≤≥]=? ?\d|^[\d.,]+\+/u;

export function findOtherForms({ name, values, rows, sql }: Written): Finding | undefined {
  const most = (test: (value: string) => boolean) => {
    const found = values.filter(({ value }) => test(value));
    const words = new Set(found.flatMap(({ value }) => wordsOf(value.toLowerCase())));
    return rowsOf(found) * 2 > rows && words.size <= MOST_WORDS ? found[0].original : undefined;
  };
  if (isNamedAsId(name) && !/date|time/i.test(name)) return undefined;
  const date = most(isDateLike) ?? most(namesMonth(values));
  const example = date ?? most(isQuantityLike);
  if (example === undefined) return undefined;
  const finding = {
    kind: date ? 'dates' : 'numbers',
    example,
    doubt: 'blobfit does not know that form',
  } as const;
  const hasYear =
    date !== undefined && HAS_YEAR.test(values.find(({ original }) => original === date)?.value ?? '');
  if (hasYear) return { ...finding, sql: `int(regexp_extract(${sql}, ${quoteString(YEAR)}, 0))` };
  return { ...finding, sql: firstNumberSql(sql, /\d,\d\d?(?![\d.])/.test(example) ? ',' : '.', !date) };
}

/** A year among short numbers, or a well-known form without one. */
function isDateLike(value: string): boolean {
  if ([COMPACT_TIME, YEARLESS_DATE, DOTTED_DATE].some((form) => form.test(value))) return true;
  const numbers = value.replace(TIME_AND_ZONE, '').match(/\d+/g) ?? [];
  const [year, ...others] = numbers.filter((number) => number.length > 2);
  const isSerial = /^[A-Z]{2,}[-/_]\d{4}[-/_]/.test(value);
  if (others.length > 0 || !HAS_YEAR.test(year ?? '') || isSerial) return false;
  return numbers.length > 1 && numbers.length <= MOST_NUMBERS && wordsOf(value).length <= numbers.length + 1;
}

/** The test of a value that is little more than a month's name and a number, such as `Dec-15`. */
function namesMonth(values: Written['values']): (value: string) => boolean {
  const namesIn = (value: string) => wordsOf(value.toLowerCase()).filter((word) => word.length > 2);
  const isShort = (value: string) => /\d/.test(value) && wordsOf(value).length <= MOST_DATE_WORDS;
  const words = [...new Set(values.flatMap(({ value }) => (isShort(value) ? namesIn(value) : [])))];
  if (words.length < FEWEST_MONTHS || words.length > MOST_WORDS) return () => false;
  const months = monthNames(words);
  return (value) => isShort(value) && namesIn(value).some((word) => months.has(word));
}

/** Several numbers with signs or units between them: `5 ft 11 in`, `1:23:45`, `120/80`, `10-20`. */
function isQuantityLike(value: string): boolean {
  const numbers = numbersOf(value);
  if (QUANTITY.test(value)) return true;
  const range = /^([1-9]\d*|0) ?- ?(\d+)$/.exec(value);
  if (range) return isRange(Number(range[1]), Number(range[2]));
  if (numbers.length < 2 || numbers.length > MOST_NUMBERS || wordsOf(value).length > numbers.length)
    return false;
  const isDashed = /^\w+(-\w+){2,}$|^\d+-\p{L}+-?\d/u.test(value);
  const isCode =
    isDashed ||
    (DIGITS_ONLY.test(value) && !/^-?\d+\.\d+[ /]+-?\d+\.\d+$/.test(value)) ||
    CODES.some((code) => code.test(value));
  return !isCode && /^[^\p{L}]{0,4}\d|^\p{L}{1,3}[.\p{Sc}]/u.test(value);
}

/** As against the two halves of a code, its ends are round or near each other. */
function isRange(from: number, to: number): boolean {
  return from < to && (to % 10 === 0 || to <= 2 * from + 10);
}
