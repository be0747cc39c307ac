// How features are cut into bins. A column is a feature that trees may split, and a slot is one bin of one column.
import type { Arities } from './ensemble.ts';

/** A column with fewer values other than 0 is quicker to sum by its entries. */
const SPARSE_DENSITY = 0.2;
const BYTE_VALUES = 256;

export interface ColumnBins {
  feature: number;
  /** Ascending. A bin holds the values up to its cut, and one more those above the last. */
  cuts?: ArrayLike<number>;
  /** Instead of cuts: ascending, and each has a bin. */
  categories?: ArrayLike<number>;
  /** The share of the rows in which it is not 0. By default 1. */
  density?: number;
}

/** Plain data. Every column has a last bin for NaN, or for whatever is none of its listed categories. */
export interface Bins {
  numFeatures: number;
  arities: Arities;
  /** Of each column. */
  features: Int32Array;
  /** The first so many columns are stored as a byte a row, and the others by their entries. */
  denseColumns: number;
  /** Column `c` has the slots from `starts[c]` to `starts[c + 1]`. */
  starts: Int32Array;
  /** For each slot, its largest value or its category. Infinity in a column's last. */
  bounds: Float64Array;
  isCategorical: Uint8Array;
  /** For each column, the bin of 0. */
  zeroBins: Int32Array;
}

export function layOutBins(numFeatures: number, arities: Arities, given: readonly ColumnBins[]): Bins {
  const binCount = ({ cuts = [], categories }: ColumnBins) => (categories?.length ?? cuts.length + 1) + 1;
  const isDense = (column: ColumnBins) =>
    binCount(column) <= BYTE_VALUES && (column.density ?? 1) >= SPARSE_DENSITY;
  const dense = given.filter(isDense);
  const columns = dense.concat(given.filter((column) => !isDense(column)));

  const starts = new Int32Array(columns.length + 1);
  for (const [c, column] of columns.entries()) starts[c + 1] = starts[c] + binCount(column);
  const bins: Bins = {
    numFeatures,
    arities,
    features: Int32Array.from(columns, ({ feature }) => feature),
    denseColumns: dense.length,
    starts,
    bounds: new Float64Array(starts[columns.length]).fill(Number.MAX_VALUE),
    isCategorical: Uint8Array.from(columns, ({ categories }) => +(categories !== undefined)),
    zeroBins: new Int32Array(columns.length),
  };
  for (const [c, { cuts = [], categories }] of columns.entries()) {
    bins.bounds.set(categories ?? cuts, starts[c]);
    bins.bounds[starts[c + 1] - 1] = Number.POSITIVE_INFINITY;
    bins.zeroBins[c] = binOf(bins, c, 0);
  }
  return bins;
}

export const slotCount = ({ bounds }: Bins) => bounds.length;

export function binOf({ starts, bounds, isCategorical }: Bins, column: number, value: number): number {
  const last = starts[column + 1] - 1;
  const slot = Number.isNaN(value) ? last : firstAtLeast(bounds, starts[column], last, value);
  return (isCategorical[column] && bounds[slot] !== value ? last : slot) - starts[column];
}

/** The first index from `low` whose bound is at least the value, or else `high`. No branch depends on the value. */
function firstAtLeast(bounds: Float64Array, low: number, high: number, value: number): number {
  let index = low;
  for (let candidates = high - low + 1; candidates > 1; candidates -= candidates >> 1)
    index += (candidates >> 1) & -+(bounds[index + (candidates >> 1) - 1] < value);
  return index;
}

/** For each feature its column, or -1. */
export function columnsByFeature({ numFeatures, features }: Bins): Int32Array {
  const columns = new Int32Array(numFeatures).fill(-1);
  for (let column = 0; column < features.length; column++) columns[features[column]] = column;
  return columns;
}
