// What preparing notes of the label. It is the same for every task, since the task may be chosen from it.

import { LIMITS } from '../../limits.ts';
import { sum } from '../../sum.ts';
import { countCodes, translateCodes } from '../table/codes.ts';
import type { ScalarColumn, StringColumn } from '../table/column.ts';
import { NULL_CODE, rowCount } from '../table/column.ts';
import { valueAt } from '../table/values.ts';
import type { LabelValue } from './labels.ts';
import { NO_INDEX } from './labels.ts';

const SMALL_LABELS = 256;

export interface LabelStats {
  rows: number;
  /** Rows by value. Absent where there are more than LIMITS.labelValues values. */
  counts?: Map<LabelValue, number>;
  /** Of a label that is not text, where there are rows. */
  numbers?: { mean: number; min: number; max: number };
  /** Of a label that is text: how many rows hold a number, and the least value that is none. */
  text?: { numbers: number; other?: string };
}

/** Every row of the column has a label. */
export function labelStats(label: ScalarColumn): LabelStats {
  const stats = { rows: rowCount(label), counts: countValues(label) };
  if (stats.rows === 0) return stats;
  return label.type === 'string'
    ? { ...stats, text: summarizeText(label) }
    : { ...stats, numbers: summarizeNumbers(label.values) };
}

export function mergeLabelStats(parts: readonly LabelStats[]): LabelStats {
  const rows = sum(parts.map((part) => part.rows));
  return { rows, counts: mergeCounts(parts), numbers: mergeNumbers(parts), text: mergeText(parts) };
}

function countValues(label: ScalarColumn): LabelStats['counts'] {
  const coded = codeValues(label, LIMITS.labelValues);
  if (!coded) return undefined;
  const counts = new Map<LabelValue, number>();
  for (const [code, count] of countCodes(coded.codes, coded.size).subarray(1).entries())
    if (count > 0 && !addCount(counts, coded.labelOf(code), count)) return undefined;
  return counts;
}

function mergeCounts(parts: readonly LabelStats[]): LabelStats['counts'] {
  const counts = new Map<LabelValue, number>();
  for (const part of parts) {
    if (!part.counts) return undefined;
    for (const [value, count] of part.counts) if (!addCount(counts, value, count)) return undefined;
  }
  return counts;
}

function summarizeNumbers(values: Float64Array): LabelStats['numbers'] {
  const first = values[0];
  let min = first;
  let max = first;
  // Differences keep the digits that a sum of large, close values would lose.
  let differences = 0;
  for (let row = 1; row < values.length; row++) {
    differences += values[row] - first;
    min = Math.min(min, values[row]);
    max = Math.max(max, values[row]);
  }
  return { mean: first + differences / values.length, min, max };
}

function mergeNumbers(parts: readonly LabelStats[]): LabelStats['numbers'] {
  let merged: LabelStats['numbers'];
  let total = 0;
  for (const { rows, numbers } of parts) {
    if (!numbers) continue;
    total += rows;
    const { mean, min, max } = merged ?? numbers;
    merged = {
      mean: mean + (numbers.mean - mean) * (rows / total),
      min: Math.min(min, numbers.min),
      max: Math.max(max, numbers.max),
    };
  }
  return merged;
}

function summarizeText({ codes, dictionary }: StringColumn): LabelStats['text'] {
  const text: LabelStats['text'] = { numbers: 0 };
  for (const [code, rows] of countCodes(codes, dictionary.size).subarray(1).entries()) {
    if (rows === 0) continue;
    const value = dictionary.get(code);
    if (value.trim() !== '' && Number.isFinite(Number(value))) text.numbers += rows;
    else if (text.other === undefined || value < text.other) text.other = value;
  }
  return text;
}

function mergeText(parts: readonly LabelStats[]): LabelStats['text'] {
  const texts = parts.flatMap(({ text }) => text ?? []);
  const [other] = texts.flatMap((text) => text.other ?? []).sort();
  return texts.length > 0 ? { numbers: sum(texts.map(({ numbers }) => numbers)), other } : undefined;
}

/** Each row's place among `values`, or NO_INDEX. */
export function labelIndices(label: ScalarColumn, values: readonly LabelValue[]): Int32Array {
  const { codes, size, labelOf } = codeValues(label, Infinity) as Coded;
  const indexOf = new Map(values.map((value, index) => [value, index]));
  const indices = Int32Array.from({ length: size + 1 }, (_, at) =>
    at === 0 ? NO_INDEX : (indexOf.get(labelOf(at - 1)) ?? NO_INDEX),
  );
  return translateCodes(codes, indices);
}

/** Says whether the counts are still within the limit. */
function addCount(counts: Map<LabelValue, number>, value: LabelValue, rows: number): boolean {
  return counts.set(value, (counts.get(value) ?? 0) + rows).size <= LIMITS.labelValues;
}

/** Each row as a code below `size`, or NULL_CODE. */
interface Coded {
  codes: Int32Array;
  size: number;
  labelOf(code: number): LabelValue;
}

/** Gives up on numbers once they have more than `most` values. */
function codeValues(label: ScalarColumn, most: number): Coded | undefined {
  if (label.type === 'string') {
    return { codes: label.codes, size: label.dictionary.size, labelOf: (code) => label.dictionary.get(code) };
  }
  const isTime = label.type === 'date' || label.type === 'timestamp';
  // Labels are nearly always small whole numbers, which can be their own codes.
  const codes = new Int32Array(label.values);
  if (!isTime && !label.nulls && areSmallAndEqual(codes, label.values))
    return { codes, size: SMALL_LABELS, labelOf: (code) => code };

  const firstRows: number[] = [];
  const codeOf = new Map<number, number>();
  for (let row = 0; row < codes.length; row++) {
    const value = label.values[row];
    if (label.nulls?.[row] || !Number.isFinite(value)) codes[row] = NULL_CODE;
    else {
      if (!codeOf.has(value)) codeOf.set(value, firstRows.push(row) - 1);
      if (firstRows.length > most) return undefined;
      codes[row] = codeOf.get(value) ?? NULL_CODE;
    }
  }
  const labelOf = (code: number) =>
    isTime ? String(valueAt(label, firstRows[code])) : label.values[firstRows[code]] + 0;
  return { codes, size: firstRows.length, labelOf };
}

function areSmallAndEqual(codes: Int32Array, values: Float64Array): boolean {
  for (let row = 0; row < codes.length; row++)
    if ((codes[row] & (SMALL_LABELS - 1)) !== values[row]) return false;
  return true;
}
