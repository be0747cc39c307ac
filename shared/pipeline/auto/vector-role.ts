import { isDeepStrictEqual } from 'node:util';
import { quantile } from '../../data/profile/distribution.ts';
import type { VectorColumn } from '../../data/table/column.ts';
import { counted } from '../../words.ts';
import { type Context, leftOut, type Role } from './role.ts';

const LARGE_SHARE = 0.999;
/** The sizes of counts, flags and TF-IDF weights. */
const ORDINARY = { least: 0.01, most: 100 };

/** `hasGaps` is of all the rows: one outside the sample would otherwise fail the run. */
export function vectorRole(column: VectorColumn, hasGaps: boolean, context: Context): Role {
  const { sql, labels, sampleRate, requested } = context;
  const rows = labels.length;
  if (!varies(column) && (sampleRate === 1 || !requested))
    return leftOut(sampleRate === 1 ? 'it has one value' : `it has one value in the ${rows} sampled rows`);
  const scaling = scalingFor(column, rows);
  const remarks = [scaling !== 'centred' && 'kept sparse', hasGaps && 'what is missing is filled in'];
  return {
    reason: [`a vector of ${counted(column.size, 'number')}`, ...remarks.filter(Boolean)].join('; '),
    features: [{ as: 'vector', sql, scaling, hasGaps, size: column.size }],
  };
}

function scalingFor({ size, values }: VectorColumn, rows: number) {
  // Centring would fill in the zeros of a sparse vector.
  if (2 * values.length >= rows * size) return 'centred';
  // Dividing by the deviation magnifies rare words and categories, so it is only for numbers of an awkward size.
  const large = quantile(values.filter(Number.isFinite).map(Math.abs).sort(), LARGE_SHARE);
  return large >= ORDINARY.least && large <= ORDINARY.most ? 'none' : 'scaled';
}

function varies({ offsets, indices, values, nulls }: VectorColumn): boolean {
  const entriesOf = (row: number) =>
    [indices, values].map((all) => all.subarray(offsets[row], offsets[row + 1]));
  const [first, ...others] = [...offsets.subarray(1).keys()].filter((row) => !nulls?.[row]);
  return others.some((row) => !isDeepStrictEqual(entriesOf(row), entriesOf(first)));
}
