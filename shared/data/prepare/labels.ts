// The label column as it is prepared, and as a task encodes it.

import { sum } from '../../sum.ts';
import type { ScalarColumn, ScalarType } from '../table/column.ts';
import { NULL_CODE } from '../table/column.ts';
import { firstNonFinite } from '../table/finite.ts';
import { takeCodes, takeValues } from '../table/take.ts';

/** Booleans are 0 and 1; dates and timestamps are ISO text. */
export type LabelValue = string | number;

/** Indices into a list of values, or the label's own numbers. A row without a label has NO_INDEX, or NaN. */
export type Labels = Int32Array | Float64Array;

export const NO_INDEX = -1;

/** Booleans and times are held as numbers, but are none. */
export const isQuantityType = (type: ScalarType) => ['int', 'long', 'float', 'double'].includes(type);

/** Undefined where every row has a label. */
export function labelledRows(label: ScalarColumn): Uint32Array | undefined {
  if (label.type === 'string') return rowsWhere(label.codes.length, (row) => label.codes[row] !== NULL_CODE);
  const { values, nulls } = label;
  if (!nulls && firstNonFinite(values) < 0) return undefined;
  return rowsWhere(values.length, (row) => !nulls?.[row] && Number.isFinite(values[row]));
}

/** The same for encoded labels. */
export function knownRows(labels: Labels): Uint32Array | undefined {
  if (labels instanceof Int32Array)
    return labels.includes(NO_INDEX)
      ? rowsWhere(labels.length, (row) => labels[row] !== NO_INDEX)
      : undefined;
  return firstNonFinite(labels) < 0
    ? undefined
    : rowsWhere(labels.length, (row) => Number.isFinite(labels[row]));
}

/** Rows without a label, encoded as `like` is. */
export function noLabels<Encoded extends Labels>(like: Encoded, rows: number): Encoded {
  const labels =
    like instanceof Int32Array
      ? new Int32Array(rows).fill(NO_INDEX)
      : new Float64Array(rows).fill(Number.NaN);
  return labels as Encoded;
}

export function takeLabels<Encoded extends Labels>(labels: Encoded, rows: Uint32Array): Encoded {
  return (labels instanceof Int32Array ? takeCodes(labels, rows) : takeValues(labels, rows)) as Encoded;
}

export function concatLabels(parts: readonly Labels[]): Labels {
  const labels = noLabels(parts[0], sum(parts.map(({ length }) => length)));
  let at = 0;
  for (const part of parts) {
    labels.set(part, at);
    at += part.length;
  }
  return labels;
}

function rowsWhere(rows: number, isKept: (row: number) => boolean): Uint32Array {
  const kept = new Uint32Array(rows);
  let count = 0;
  for (let row = 0; row < rows; row++) if (isKept(row)) kept[count++] = row;
  return kept.subarray(0, count);
}
