// Groups a column's rows by like values, for the leakage checks. Rare values and free text are pooled.

import {
  countBelow,
  countDistinct,
  distinctValues,
  hasNumber,
  isFreeText,
  sortedValues,
} from '../data/profile/distribution.ts';
import {
  type Column,
  isNumberColumn,
  NULL_CODE,
  type NumberColumn,
  type StringColumn,
} from '../data/table/column.ts';

const MOST_NUMERIC_CODES = 10;
const SMALLEST_CATEGORY = 8;
const SMALLEST_BIN = 5;
const MOST_BINS = 250;
const MISSING = 0;
export const RARE = 1;

/** Rows with a like value have the same number, below `size`. */
export interface Grouping {
  groups: Int32Array;
  size: number;
  kind: 'code' | 'measurement';
}

export function groupRows(column: Column): Grouping | undefined {
  if (column.type === 'string') return groupStrings(column);
  return isNumberColumn(column) ? groupNumbers(column) : undefined;
}

function groupStrings(column: StringColumn): Grouping {
  if (isFreeText(column)) {
    return {
      groups: column.codes.map((code) => (code === NULL_CODE ? MISSING : RARE)),
      size: 2,
      kind: 'code',
    };
  }
  const { ids, counts } = distinctValues(column);
  let size = RARE + 1;
  const groupOf = counts.map(({ count }) => (count < SMALLEST_CATEGORY ? RARE : size++));
  return { groups: ids.map((id) => (id === NULL_CODE ? MISSING : groupOf[id])), size, kind: 'code' };
}

function groupNumbers(column: NumberColumn): Grouping {
  const sorted = sortedValues(column);
  const edges = binEdges(sorted);
  const groups = new Int32Array(column.values.length);
  for (let row = 0; row < groups.length; row++) {
    groups[row] = hasNumber(column, row) ? MISSING + 1 + countBelow(edges, column.values[row]) : MISSING;
  }
  const kind = countDistinct(sorted) <= MOST_NUMERIC_CODES ? 'code' : 'measurement';
  return { groups, size: edges.length + 2, kind };
}

/** Each bin's highest value. Equal values share a bin, and a frequent value has one to itself. */
function binEdges(sorted: Float64Array): Float64Array {
  const binRows = Math.max(SMALLEST_BIN, Math.ceil(sorted.length / MOST_BINS));
  const edges: number[] = [];
  for (let next = 1, start = 0; next < sorted.length; next++) {
    if (sorted[next] === sorted[next - 1]) continue;
    const isFrequent = next + binRows <= sorted.length && sorted[next + binRows - 1] === sorted[next];
    if (next - start < binRows && !isFrequent) continue;
    edges.push(sorted[next - 1]);
    start = next;
  }
  return Float64Array.from(edges);
}
