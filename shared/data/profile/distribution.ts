// What the profile, the leakage check and the charts all ask of a column of a bounded sample.
import { NULL_CODE, type NumberColumn, type StringColumn, type VectorColumn } from '../table/column.ts';
import { scatteredRows } from './sample.ts';

const NORM_DIGITS = 2;
const TEXT_PROBE_ROWS = 300;
const LONG_TEXT_CHARACTERS = 40;

export interface ValueCount {
  value: string;
  count: number;
}

export const hasNumber = ({ values, nulls }: NumberColumn, row: number) =>
  nulls?.[row] !== 1 && Number.isFinite(values[row]);

/** In row order, without nulls, NaN and infinities. */
export function finiteValues(column: NumberColumn): Float64Array {
  const finite = new Float64Array(column.values.length);
  let length = 0;
  for (let row = 0; row < finite.length; row++)
    if (hasNumber(column, row)) finite[length++] = column.values[row];
  return finite.subarray(0, length);
}

export const sortedValues = (column: NumberColumn) => finiteValues(column).sort();

/** Interpolated. There is at least one value. */
export function quantile(sorted: Float64Array, share: number): number {
  const at = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return Math.min(high, Math.max(low, low * (1 - (at % 1)) + high * (at % 1)));
}

export function countDistinct(sorted: Float64Array): number {
  let distinct = 0;
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[i - 1]) distinct++;
  return distinct;
}

export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The length in bytes of each value that is not null. */
export function textLengths({ codes, dictionary }: StringColumn): Float64Array {
  const { offsets } = dictionary.utf8();
  const lengths = new Float64Array(codes.length);
  let length = 0;
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] !== NULL_CODE) lengths[length++] = offsets[codes[row] + 1] - offsets[codes[row]];
  }
  return lengths.subarray(0, length);
}

/** Numbers the distinct values from 0, which a dictionary's codes need not do. */
export function distinctValues({ codes, dictionary }: StringColumn): {
  ids: Int32Array;
  counts: ValueCount[];
} {
  const idOfCode = new Int32Array(dictionary.size).fill(NULL_CODE);
  const idOfValue = new Map<string, number>();
  const counts: ValueCount[] = [];
  const ids = new Int32Array(codes.length).fill(NULL_CODE);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code === NULL_CODE) continue;
    if (idOfCode[code] === NULL_CODE) {
      const value = dictionary.get(code);
      idOfCode[code] = idOfValue.get(value) ?? counts.push({ value, count: 0 }) - 1;
      idOfValue.set(value, idOfCode[code]);
    }
    ids[row] = idOfCode[code];
    counts[ids[row]].count++;
  }
  return { ids, counts };
}

export const byFrequency = (a: ValueCount, b: ValueCount) =>
  b.count - a.count || (a.value < b.value ? -1 : 1);

/** Long values that seldom repeat. Judged from a few rows, so that the rest are never decoded. */
export function isFreeText({ codes, dictionary }: StringColumn): boolean {
  const present = codes.includes(NULL_CODE) ? codes.filter((code) => code !== NULL_CODE) : codes;
  const probe = Array.from(scatteredRows(present.length, TEXT_PROBE_ROWS), (row) => present[row])
    .map((code) => dictionary.get(code))
    .filter((value) => value !== '');
  const characters = probe.reduce((total, value) => total + value.length, 0);
  return characters > LONG_TEXT_CHARACTERS * probe.length && new Set(probe).size > probe.length / 3;
}

/** Of the vectors without gaps. Rounded, so that those which were scaled to one norm have it exactly. */
export function vectorNorms({ offsets, values }: VectorColumn): Float64Array {
  const norms = new Float64Array(offsets.length - 1).map((_, row) => {
    let squares = 0;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) squares += values[at] ** 2;
    return Number(Math.sqrt(squares).toPrecision(NORM_DIGITS));
  });
  return norms.filter(Number.isFinite);
}
