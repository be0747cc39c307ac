// The values in a stage's Parquet row, Spark's vectors and matrices among them.
import * as z from 'zod';
import { LIMITS } from '../../../limits.ts';
import { storeVector } from '../../table/stored-vector.ts';
import { checkShape } from './read-folder.ts';
import type { SavedStage } from './saved-stage.ts';

const SPARSE = 0;

export async function readData<Shape extends z.ZodType>(stage: SavedStage, shape: Shape) {
  return checkShape(shape, await stage.data(), `${stage.path}/data`);
}

export const anyDouble = z.custom<number>((value) => typeof value === 'number', 'expected a number');
export const count = z.int().min(0).max(LIMITS.features);

/** Arrow gives a list of numbers as a typed array. */
export function listOf<Item extends z.ZodType>(item: Item) {
  const isTyped = (value: unknown): value is Float64Array => ArrayBuffer.isView(value);
  return z.preprocess((value) => (isTyped(value) ? Array.from(value) : value), z.array(item));
}

const doubles = listOf(z.number('expected a finite number'));
const counts = listOf(count).nullish();

const ascendsBelow = (indices: number[], size: number) =>
  indices.every((index, at) => index < size && (at === 0 || index > indices[at - 1]));

export const vector = z
  .object({ type: z.int(), size: count.nullish(), indices: counts, values: doubles })
  .refine(
    ({ type, size, indices, values }) =>
      type !== SPARSE || (indices?.length === values.length && ascendsBelow(indices, size ?? 0)),
    'its indices do not fit its values',
  )
  .transform(({ type, size, indices, values }) =>
    type === SPARSE
      ? storeVector(size ?? 0, values, { indices: indices ?? [] })
      : storeVector(values.length, values),
  );

export interface Matrix {
  rows: number;
  columns: number;
  cells: { row: number; column: number; value: number }[];
}

/** A line is a column, or a row where the matrix `isTransposed`. */
export const matrix = z
  .object({
    type: z.int(),
    numRows: count,
    numCols: count,
    colPtrs: counts,
    rowIndices: counts,
    values: doubles,
    isTransposed: z.boolean(),
  })
  .transform(({ type, numRows, numCols, colPtrs, rowIndices, values, isTransposed }, context): Matrix => {
    const [lines, length] = isTransposed ? [numRows, numCols] : [numCols, numRows];
    const startOf = (line: number) => (type === SPARSE ? (colPtrs?.[line] ?? Number.NaN) : line * length);
    const cells: Matrix['cells'] = [];
    let visited = 0;
    for (let line = 0; line < lines && startOf(line) === visited; line++) {
      for (; visited < Math.min(startOf(line + 1), values.length); visited++) {
        const place = type === SPARSE ? (rowIndices?.[visited] ?? length) : visited % length;
        const [row, column] = isTransposed ? [line, place] : [place, line];
        if (values[visited] !== 0) cells.push({ row, column, value: values[visited] });
      }
    }
    const isWhole = visited === values.length && visited === startOf(lines);
    if (!isWhole || cells.some(({ row, column }) => row >= numRows || column >= numCols)) {
      context.addIssue({ code: 'custom', message: 'its values do not fit its size' });
    }
    return { rows: numRows, columns: numCols, cells };
  });
