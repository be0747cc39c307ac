import { isDeepStrictEqual } from 'node:util';
import type { VectorColumn } from '../table/column.ts';
import { counted } from '../words.ts';
import { type Context, leftOut, type Role } from './role.ts';

/** `hasGaps` is of all the rows: one outside the sample would otherwise fail the run. */
export function vectorRole(column: VectorColumn, hasGaps: boolean, context: Context): Role {
  const { sql, labels, sampleRate, requested } = context;
  const rows = labels.length;
  if (!varies(column) && (sampleRate === 1 || !requested))
    return leftOut(sampleRate === 1 ? 'it has one value' : `it has one value in the ${rows} sampled rows`);
  // Centring would fill in the zeros of a sparse vector.
  const centred = 2 * column.values.length >= rows * column.size;
  const remarks = [!centred && 'kept sparse', hasGaps && 'what is missing is filled in'];
  return {
    reason: [`a vector of ${counted(column.size, 'number')}`, ...remarks.filter(Boolean)].join('; '),
    features: [{ as: 'vector', sql, centred, hasGaps }],
  };
}

function varies({ offsets, indices, values, nulls }: VectorColumn): boolean {
  const entriesOf = (row: number) =>
    [indices, values].map((all) => all.subarray(offsets[row], offsets[row + 1]));
  const [first, ...others] = [...offsets.subarray(1).keys()].filter((row) => !nulls?.[row]);
  return others.some((row) => !isDeepStrictEqual(entriesOf(row), entriesOf(first)));
}
