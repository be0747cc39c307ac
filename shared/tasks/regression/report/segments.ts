// Where errors are largest: by the values of the columns that tell most about their size.

import {
  countBelow,
  countDistinct,
  hasNumber,
  isFreeText,
  sortedValues,
} from '../../../data/profile/distribution.ts';
import type { Column, NumberColumn } from '../../../data/table/column.ts';
import { isNumberColumn } from '../../../data/table/column.ts';
import type { Table } from '../../../data/table/table.ts';
import { takeRows } from '../../../data/table/take.ts';
import { categorize } from '../../../html/charts/categories.ts';
import { numberLabel } from '../../../html/text.ts';
import { sum } from '../../../sum.ts';
import type { Residuals } from '../inspect.ts';
import { residualsOf } from '../inspect.ts';
import { covers } from '../intervals/calibrate.ts';

const MOST_CATEGORIES = 8;
const RANGES = 5;
const FEWEST_ROWS = 10;
/** Of the columns shown, so that near copies of one number don't fill the page. */
const MOST_OF_A_KIND = 2;

export interface Segment {
  label: string;
  rows: number;
  mae: number;
  /** The mean of actual − predicted. */
  bias: number;
  /** The share within their intervals. */
  covered?: number;
}

export interface Segmented {
  column: string;
  segments: Segment[];
}

interface Division {
  kind: 'ranges' | 'values';
  labels: string[];
  segmentOf(row: number): number;
}

/** The columns whose segments differ most in their errors. `table` is the sample that `residuals` are of. */
export function segmentErrors(table: Table, residuals: Residuals): Segmented[] {
  const ranked = table.columns
    .flatMap(([column, values]) => {
      const division = divide(takeRows(values, residuals.rows));
      const segments = division ? segmentsOf(division, residuals) : [];
      if (!division || segments.length < 2) return [];
      return { column, segments, kind: division.kind, contrast: contrastOf(segments) };
    })
    .sort((a, b) => b.contrast - a.contrast);
  const leading = ranked.filter(
    ({ kind }, at) => ranked.slice(0, at).filter((other) => other.kind === kind).length < MOST_OF_A_KIND,
  );
  return [...new Set([...leading, ...ranked])].slice(0, 2 * MOST_OF_A_KIND);
}

export function errorsByPrediction(residuals: Residuals): Segment[] {
  const division = divide({ type: 'double', values: residuals.predictions }, 0);
  return division ? segmentsOf(division, residuals) : [];
}

function divide(column: Column, mostValues = MOST_CATEGORIES): Division | undefined {
  if (isNumberColumn(column)) {
    const sorted = sortedValues(column);
    if (countDistinct(sorted) > mostValues) return intoRanges(column, sorted);
  } else if (column.type !== 'string' || isFreeText(column)) return undefined;
  const { categories, categoryOf } = categorize(column, MOST_CATEGORIES);
  return { kind: 'values', labels: categories.map(({ label }) => label), segmentOf: categoryOf };
}

/** Of about equal counts. */
function intoRanges(column: NumberColumn, sorted: Float64Array): Division {
  const cuts = Array.from(
    { length: RANGES },
    (_, at) => sorted[Math.ceil(((at + 1) * sorted.length) / RANGES) - 1],
  );
  const highs = [...new Set(cuts)];
  const lows = highs.map((_, at) =>
    at === 0 ? sorted[0] : (sorted.find((value) => value > highs[at - 1]) ?? 0),
  );
  const named = (exact: boolean) =>
    highs.map((high, at) =>
      [...new Set([lows[at], high].map((end) => numberLabel(end, column.type, exact)))].join(' to '),
    );
  const rounded = named(false);
  return {
    kind: 'ranges',
    labels: [...(new Set(rounded).size === rounded.length ? rounded : named(true)), '(missing)'],
    segmentOf: (row) => (hasNumber(column, row) ? countBelow(highs, column.values[row]) : highs.length),
  };
}

function segmentsOf({ labels, segmentOf }: Division, sample: Residuals): Segment[] {
  const sums = labels.map((label) => ({ label, rows: 0, absolute: 0, signed: 0, covered: 0 }));
  for (const [row, residual] of residualsOf(sample).entries()) {
    const own = sums[segmentOf(row)];
    own.rows++;
    own.absolute += Math.abs(residual);
    own.signed += residual;
    if (sample.intervals && covers(sample.intervals, row, sample.labels[row])) own.covered++;
  }
  return sums
    .filter(({ rows }) => rows >= FEWEST_ROWS)
    .map(({ label, rows, absolute, signed, covered }) => ({
      ...{ label, rows, mae: absolute / rows, bias: signed / rows },
      covered: sample.intervals && covered / rows,
    }));
}

/** The sum of squares of the errors' sizes between segments. */
function contrastOf(segments: readonly Segment[]): number {
  const mean = sum(segments.map(({ rows, mae }) => rows * mae)) / sum(segments.map(({ rows }) => rows));
  return sum(segments.map(({ rows, mae }) => rows * (mae - mean) ** 2));
}
