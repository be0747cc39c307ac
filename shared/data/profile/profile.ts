import {
  isNumberColumn,
  type NumberColumn,
  type ScalarType,
  type StringColumn,
  type VectorColumn,
} from '../table/column.ts';
import type { Table } from '../table/table.ts';
import {
  byFrequency,
  countBelow,
  countDistinct,
  distinctValues,
  finiteValues,
  isFreeText,
  quantile,
  textLengths,
  type ValueCount,
  vectorNorms,
} from './distribution.ts';

const QUANTILE_BINS = 20;
const TOP_VALUES = 20;
const LONGEST_TOP_VALUE = 200;
/** With fewer distinct values, a column is a set of codes, whatever it is called. */
const FEWEST_IDENTIFIERS = 50;
const IDENTIFIER_NAMES = new Set(['id', 'key', 'uuid', 'guid']);
const TIME_NAMES = new Set(['date', 'datetime', 'timestamp', 'epoch', 'year', 'month']);
/** From about 2000 to 2040: as yyyymmdd, and as seconds, milli-, micro- and nanoseconds since 1970. */
const CLOCK_RANGES = [
  [2000_01_01, 2040_01_01],
  ...[1, 1e3, 1e6, 1e9].map((unit) => [0.95e9 * unit, 2.2e9 * unit]),
];
/** How far, as a share of their range, evenly spread values stray from a straight line. */
const EVEN_SPREAD = 0.06;
const DATE_TEXT = /^(\d{4}-\d\d|\d\d?[/.-]\d\d?[/.-]\d{4})\b/;

/** What the training rows were like. A model stores it, as strict JSON. */
export interface Profile {
  /** How many rows were looked at; every count is of these. */
  rows: number;
  columns: ColumnProfile[];
}

export interface ColumnProfile {
  name: string;
  type: ScalarType | 'vector';
  /** Of a vector. */
  size?: number;
  /** Identifiers and times are expected to move on, so their values never count as drift. */
  role: 'number' | 'category' | 'text' | 'identifier' | 'time';
  /** Nulls, NaN and infinities. */
  missing: number;
  /** Not counted in text. */
  distinct?: number;
  /** Of a number-like column that has values, or of a vector's norms. */
  values?: Distribution;
  /** Of a text column, in bytes. */
  lengths?: Distribution;
  /** The most frequent strings of a category. */
  top?: ValueCount[];
}

export interface Distribution {
  /** The minimum, the three quartiles and the maximum. */
  quartiles: number[];
  /** Bin `i` holds the values above `edges[i - 1]` and up to `edges[i]`. The outer bins are open. */
  edges: number[];
  counts: number[];
}

/** Takes a bounded sample of the training rows. */
export function profileTable(table: Table): Profile {
  const columns = table.columns.flatMap(([name, column]) => {
    if (column.type === 'string') return [profileStrings(name, column)];
    if (column.type === 'vector') return [profileVectors(name, column)];
    return isNumberColumn(column) ? [profileNumbers(name, column)] : [];
  });
  return { rows: table.rows, columns };
}

export function binCounts(values: Float64Array, edges: readonly number[]): number[] {
  const bounds = Float64Array.from(edges);
  const counts = new Float64Array(edges.length + 1);
  for (let i = 0; i < values.length; i++) counts[countBelow(bounds, values[i])]++;
  return Array.from(counts);
}

function distributionOf(sorted: Float64Array): Distribution {
  // Adding 0 turns -0, which JSON lacks, into 0.
  const at = (share: number) => sorted[Math.round(share * (sorted.length - 1))] + 0;
  const edges = [...new Set(Array.from({ length: QUANTILE_BINS + 1 }, (_, i) => at(i / QUANTILE_BINS)))];
  const counts = new Array<number>(edges.length + 1).fill(0);
  for (let i = 0, bin = 0; i < sorted.length; i++) {
    while (sorted[i] > edges[bin]) bin++;
    counts[bin]++;
  }
  return { quartiles: [0, 0.25, 0.5, 0.75, 1].map((share) => quantile(sorted, share) + 0), edges, counts };
}

function profileNumbers(name: string, column: NumberColumn): ColumnProfile {
  const { type } = column;
  const values = finiteValues(column);
  const sorted = values.toSorted();
  const distinct = countDistinct(sorted);
  const isTime = type === 'date' || type === 'timestamp' || isClockReading(sorted);
  let role = isTime ? 'time' : roleByName(name, distinct);
  role ??= isSerial(values, sorted, distinct) ? 'identifier' : 'number';
  const missing = column.values.length - values.length;
  return { name, type, role, missing, distinct, ...(distinct > 0 && { values: distributionOf(sorted) }) };
}

function profileVectors(name: string, column: VectorColumn): ColumnProfile {
  const { type, size, offsets } = column;
  const norms = vectorNorms(column).sort();
  const missing = offsets.length - 1 - norms.length;
  return {
    name,
    type,
    size,
    role: 'number',
    missing,
    ...(norms.length > 0 && { values: distributionOf(norms) }),
  };
}

function profileStrings(name: string, column: StringColumn): ColumnProfile {
  const lengths = textLengths(column);
  const common = { name, type: column.type, missing: column.codes.length - lengths.length };
  const asText = (): ColumnProfile => ({
    ...common,
    role: 'text',
    lengths: distributionOf(lengths.toSorted()),
  });
  if (isFreeText(column)) return asText();
  const { counts } = distinctValues(column);
  const distinct = counts.length;
  const isDated = distinct > 0 && counts.every(({ value }) => DATE_TEXT.test(value));
  const role = isDated ? 'time' : roleByName(name, distinct);
  if (role) return { ...common, role, distinct };
  if (distinct >= FEWEST_IDENTIFIERS && distinct > lengths.length / 2) {
    const phrases = counts.filter(({ value }) => /\s|[^ -~]/.test(value));
    return phrases.length > distinct / 2 ? asText() : { ...common, role: 'identifier', distinct };
  }
  const top = counts.filter(({ value }) => value.length <= LONGEST_TOP_VALUE).sort(byFrequency);
  return { ...common, role: 'category', distinct, top: top.slice(0, TOP_VALUES) };
}

function roleByName(name: string, distinct: number): ColumnProfile['role'] | undefined {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/);
  const last = words.at(-1) ?? '';
  // "Visits per month" is a rate.
  if (TIME_NAMES.has(last) && !words.includes('per')) return 'time';
  return IDENTIFIER_NAMES.has(last) && distinct >= FEWEST_IDENTIFIERS ? 'identifier' : undefined;
}

function isClockReading(sorted: Float64Array): boolean {
  return CLOCK_RANGES.some(([from, to]) => sorted[0] >= from && sorted[sorted.length - 1] < to);
}

/** Row numbers and the like: whole numbers that seldom repeat, and that rise or are evenly spread. */
function isSerial(values: Float64Array, sorted: Float64Array, distinct: number): boolean {
  if (distinct < FEWEST_IDENTIFIERS || distinct <= values.length / 2 || !values.every(Number.isInteger)) {
    return false;
  }
  const range = sorted[sorted.length - 1] - sorted[0];
  let falls = 0;
  let widestGap = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[i] < values[i - 1]) falls++;
    widestGap = Math.max(widestGap, Math.abs((sorted[i] - sorted[0]) / range - i / (sorted.length - 1)));
  }
  return falls < values.length / 10 || widestGap < EVEN_SPREAD;
}
