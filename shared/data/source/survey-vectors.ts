import { UserError } from '../../errors.ts';
import { sum } from '../../sum.ts';
import type { ParquetReader, ParquetVectors } from '../formats/parquet/open.ts';
import { decodedBytes, slicesOf } from './shard-size.ts';
import type { VectorSurvey } from './survey.ts';

/** Past this many numbers of a column, a row group is decoded only if its footer doesn't add up. */
const DECODED_ENTRIES = 2 ** 23;

/** Finds the size of a column's vectors, and whether any has another. */
export async function surveyVectors(
  file: string,
  column: ParquetVectors,
  rowGroups: ParquetReader['rowGroups'],
  capacity: number,
): Promise<VectorSurvey> {
  const slices = rowGroups.flatMap(({ rows }, index) =>
    rows === 0
      ? []
      : slicesOf(file, rows, decodedBytes({ rows, values: column.entries(index) }) / capacity).map(
          (slice) => ({
            index,
            slice,
            rows: slice ? slice.to - slice.from : rows,
          }),
        ),
  );
  const rowsBySize = new Map<number, number>();
  let entries = 0;
  try {
    for (const { index, slice, rows } of slices) {
      const [size, otherSize] = rowsBySize.keys();
      if (otherSize !== undefined) break;
      if (entries >= DECODED_ENTRIES && column.addsUpTo(index, size)) continue;
      const vectorAt = await column.read(index, slice);
      for (let row = 0; row < rows; row++) {
        const vector = vectorAt(row);
        if (!vector) continue;
        rowsBySize.set(vector.size, (rowsBySize.get(vector.size) ?? 0) + 1);
        entries += vector.values.length;
      }
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { fault: error.message };
  }
  const commonestFirst = [...rowsBySize].sort((a, b) => b[1] - a[1]).map(([size]) => size);
  const size = commonestFirst.find((size) => size > 0);
  return {
    size,
    otherSize: commonestFirst.find((other) => other !== size),
    rowEntries: Math.ceil(entries / Math.max(1, sum([...rowsBySize.values()]))),
  };
}
