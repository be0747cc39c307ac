import type { VectorColumn } from '../data/table/column.ts';
import { isNumberColumn } from '../data/table/column.ts';
import { narrowestValues } from '../data/table/counts.ts';
import { firstInfinite, firstNonFinite } from '../data/table/finite.ts';
import type { Table } from '../data/table/table.ts';
import { quote, UserError } from '../errors.ts';
import { LEARNERS } from '../learners/registry.ts';
import type { Features } from '../stages/features.ts';

export function featuresOf(table: Table, name: string): VectorColumn {
  const column = table.column(name);
  if (column.type === 'vector') return column;
  throw new UserError(
    'wrong-type',
    `A learner takes a vector, but ${quote(name)} has the type ${column.type}. Put it through a VectorAssembler.`,
    { column: name },
  );
}

/** The first row with a value that the learner can't take, or -1. */
export function firstUnusableRow(features: VectorColumn, learner: string): number {
  const values = narrowestValues(features);
  if (values instanceof Uint8Array) return -1;
  const fault = (LEARNERS[learner].takesMissing ? firstInfinite : firstNonFinite)(values);
  return fault < 0 ? -1 : features.offsets.findIndex((offset) => offset > fault) - 1;
}

/** Blames the row's NaN, unless the learner takes those, or else its largest value. */
export function unusableRow(
  { offsets, indices, values }: VectorColumn,
  row: number,
  described: Features,
  learner: string,
): UserError {
  const sizeOfNaN = LEARNERS[learner].takesMissing ? 0 : Infinity;
  const sizeAt = (at: number) =>
    Number.isNaN(values[at]) ? sizeOfNaN : Math.min(Math.abs(values[at]), Number.MAX_VALUE);
  let worst = offsets[row];
  for (let at = worst; at < offsets[row + 1]; at++) if (sizeAt(at) > sizeAt(worst)) worst = at;
  const [{ column, label }] = described.names([indices[worst]]);
  const cause = Number.isNaN(values[worst]) ? 'is missing or NaN' : 'is too large to compute with';
  const fix = label.startsWith(`${column}[`)
    ? 'Give it a whole vector of ordinary numbers, or train with a filter or a VectorImputer for such rows'
    : 'Give it an ordinary number, or train with a filter or an Imputer for such rows';
  return new UserError('bad-value', `${quote(column)} ${cause}. ${fix}.`, { row: row + 1, column });
}

/** The columns that a fitted learner reads. */
export function learnerInputs({ features, offset }: { features: string; offset?: string }): string[] {
  return offset === undefined ? [features] : [features, offset];
}

/** The values of `offsetCol`, if there is one. A fault has its row, from 1, in its location. */
export function baseMarginsOf(table: Table, name: string | undefined): Float64Array | undefined {
  if (name === undefined) return undefined;
  const column = table.column(name);
  if (!isNumberColumn(column)) {
    const message = `offsetCol ${quote(name)} has the type ${column.type}. Name a column of numbers.`;
    throw new UserError('wrong-type', message, { column: name });
  }
  const bad = column.values.findIndex((value, row) => column.nulls?.[row] === 1 || !Number.isFinite(value));
  if (bad < 0) return column.values;
  const message = `the offset in ${quote(name)} is ${column.nulls?.[bad] ? 'null' : column.values[bad]}. Give it an ordinary number, or train with a filter for such rows.`;
  throw new UserError('bad-value', message, { row: bad + 1, column: name });
}
