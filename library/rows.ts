import { UserError } from '../shared/errors.ts';
import type { Row } from '../shared/model/predictor.ts';

/** A program's rows may hold dates and big integers, which a request would have sent as text. */
export function asJsonRow(row: unknown, index: number, nesting = 0): Row {
  if (!isRow(row)) {
    const location = { row: index + 1 };
    throw new UserError('bad-argument', `Row ${location.row} must be an object of columns.`, location);
  }
  return converted(row, nesting);
}

/** How many objects deep the columns may lie. Nothing deeper is looked at, since it may lead back to the row. */
export function nestingOf(inputs: readonly { name: string }[]): number {
  return inputs.reduce(
    (most, { name }) => (name.includes('.') ? Math.max(most, name.split('.').length - 1) : most),
    0,
  );
}

function converted(row: Row, nesting: number): Row {
  const isNested = (value: unknown): value is Row =>
    nesting > 0 && isRow(value) && !travelsAsText(value) && !ArrayBuffer.isView(value);
  if (!Object.values(row).some((value) => travelsAsText(value) || isNested(value))) return row;
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => [
      name,
      isNested(value) ? converted(value, nesting - 1) : asJson(value),
    ]),
  );
}

function isRow(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function travelsAsText(value: unknown): boolean {
  return typeof value === 'bigint' || value instanceof Date;
}

function asJson(value: unknown): unknown {
  // JSON would make null of an invalid date, which would then be scored as a missing value.
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  return travelsAsText(value) ? String(value) : value;
}
