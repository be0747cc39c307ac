import { UserError } from '../errors.ts';
import type { ParquetReader, ParquetVectors } from '../formats/parquet/open.ts';
import type { VectorSurvey } from './survey.ts';
import { slicesOf } from './vector-shards.ts';

/** Past this many numbers of a column, a row group is decoded only if its footer doesn't add up. */
const DECODED_ENTRIES = 2 ** 23;

/** Finds the size of a column's vectors, and whether any has another. */
export async function surveyVectors(
  column: ParquetVectors,
  rowGroups: ParquetReader['rowGroups'],
): Promise<VectorSurvey> {
  const counts = new Map<number, number>();
  let decoded = 0;
  try {
    for (const [index, { rows }] of rowGroups.entries()) {
      const entries = rows > 0 ? column.entries(index) : 0;
      const slices = rows > 0 ? slicesOf(rows, entries) : [];
      for (const slice of slices) {
        const [size] = counts.keys();
        if (counts.size > 1) return sizesOf(counts);
        if (decoded >= DECODED_ENTRIES && size !== undefined && column.addsUpTo(index, size)) break;
        const vectorAt = await column.read(index, slice);
        for (let row = 0; row < (slice ? slice.to - slice.from : rows); row++) {
          const found = vectorAt(row)?.size;
          if (found !== undefined) counts.set(found, (counts.get(found) ?? 0) + 1);
        }
        decoded += entries / slices.length;
      }
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { fault: { code: error.code, message: error.message } };
  }
  return sizesOf(counts);
}

function sizesOf(counts: Map<number, number>): VectorSurvey {
  const commonestFirst = [...counts].sort((a, b) => b[1] - a[1]).map(([size]) => size);
  const size = commonestFirst.find((size) => size > 0);
  return { size, otherSize: commonestFirst.find((other) => other !== size) };
}
