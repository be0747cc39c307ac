import { countCodes, translateCodes } from '../../data/table/codes.ts';
import { NULL_CODE, type ScalarColumn } from '../../data/table/column.ts';
import { firstNonFinite } from '../../data/table/finite.ts';
import { valueAt } from '../../data/table/values.ts';
import { quote, UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { className } from '../../words.ts';

/** Booleans are 0 and 1; dates and timestamps are ISO text. */
export type ClassValue = string | number;
export type ClassCounts = Map<ClassValue, number>;

/** The index of a row whose label is null or none of the classes. */
export const NO_CLASS = -1;
const SMALL_LABELS = 256;

/** Undefined where every row has a label. */
export function labelledRows(label: ScalarColumn): Uint32Array | undefined {
  if (label.type !== 'string' && !label.nulls && firstNonFinite(label.values) < 0) return undefined;
  return rowsWithCode(encode(label).codes);
}

export function countClasses(label: ScalarColumn): ClassCounts {
  const { codes, size, classOf } = encode(label);
  const counts = countCodes(codes, size).subarray(1);
  const counted: ClassCounts = new Map();
  for (const [code, rows] of counts.entries()) if (rows > 0) addRows(counted, classOf(code), rows);
  return counted;
}

export function mergeClassCounts(parts: ClassCounts[]): ClassCounts {
  const merged: ClassCounts = new Map();
  for (const part of parts) for (const [value, rows] of part) addRows(merged, value, rows);
  return merged;
}

export function classIndices(label: ScalarColumn, classes: readonly ClassValue[]): Int32Array {
  const { codes, size, classOf } = encode(label);
  const indexOf = new Map(classes.map((value, index) => [value, index]));
  const indices = Int32Array.from({ length: size + 1 }, (_, at) =>
    at === 0 ? NO_CLASS : (indexOf.get(classOf(at - 1)) ?? NO_CLASS),
  );
  return translateCodes(codes, indices);
}

export function ascendingClasses(counts: ClassCounts): ClassValue[] {
  const classes = [...counts.keys()].sort((a, b) => (a < b ? -1 : 1));
  if (classes.length > 1) return classes;
  throw new UserError(
    'single-class',
    `Every training row has the label ${className(classes[0])}, and a classifier needs two classes. Check the label and the filters, or add data.`,
  );
}

/** By default the last class. */
export function positiveIndex(
  classes: readonly ClassValue[],
  positive: string | number | boolean | undefined,
): number {
  if (positive === undefined) return classes.length - 1;
  const wanted = String(positive);
  const value = typeof classes[0] === 'number' ? numericClass(wanted) : wanted;
  const index = classes.indexOf(value);
  if (index >= 0) return index;
  const listed = classes.slice(0, 10).map(className).join(', ');
  throw new UserError(
    'bad-positive',
    `positive is ${quote(wanted)}, which no training row has. Choose one of the classes: ${listed}.`,
  );
}

/** The class that a boolean or a number has, given as text. */
export function numericClass(text: string): number {
  if (/^(true|false)$/i.test(text)) return Number(text.toLowerCase() === 'true');
  return text.trim() === '' ? Number.NaN : Number(text);
}

function addRows(counts: ClassCounts, value: ClassValue, rows: number): void {
  counts.set(value, (counts.get(value) ?? 0) + rows);
  if (counts.size > LIMITS.classes) throw tooManyClasses();
}

/** Each row as a code below `size`, or NULL_CODE. */
interface Encoded {
  codes: Int32Array;
  size: number;
  classOf(code: number): ClassValue;
}

function encode(label: ScalarColumn): Encoded {
  if (label.type === 'string') {
    return { codes: label.codes, size: label.dictionary.size, classOf: (code) => label.dictionary.get(code) };
  }
  const isTime = label.type === 'date' || label.type === 'timestamp';
  // Labels are nearly always small whole numbers, which can be their own codes.
  const codes = new Int32Array(label.values);
  if (!isTime && !label.nulls && areSmallAndEqual(codes, label.values))
    return { codes, size: SMALL_LABELS, classOf: (code) => code };

  const firstRows: number[] = [];
  const codeOf = new Map<number, number>();
  for (let row = 0; row < codes.length; row++) {
    const value = label.values[row];
    if (label.nulls?.[row] || !Number.isFinite(value)) codes[row] = NULL_CODE;
    else {
      if (!codeOf.has(value)) codeOf.set(value, firstRows.push(row) - 1);
      codes[row] = codeOf.get(value) ?? NULL_CODE;
    }
  }
  const classOf = (code: number) =>
    isTime ? String(valueAt(label, firstRows[code])) : label.values[firstRows[code]] + 0;
  return { codes, size: firstRows.length, classOf };
}

function areSmallAndEqual(codes: Int32Array, values: Float64Array): boolean {
  for (let row = 0; row < codes.length; row++)
    if ((codes[row] & (SMALL_LABELS - 1)) !== values[row]) return false;
  return true;
}

function rowsWithCode(codes: Int32Array): Uint32Array {
  const rows = new Uint32Array(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) if (codes[row] !== NULL_CODE) rows[count++] = row;
  return rows.subarray(0, count);
}

function tooManyClasses(): UserError {
  return new UserError(
    'too-many-classes',
    `The label has more than ${LIMITS.classes} different values. blobfit predicts classes, not quantities: make the label a condition, such as \`price > 100\`.`,
  );
}
