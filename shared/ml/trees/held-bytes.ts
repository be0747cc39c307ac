import type { ExampleSet } from '../examples.ts';
import type { BoostingParams } from './boosting-params.ts';
import { KEPT_HISTOGRAM_BYTES } from './grow-tree.ts';

/** By row, by column, and as it came from its shard. */
const [DENSE_CELL_BYTES, SPARSE_ENTRY_BYTES] = [3, 16];
/** A label, a weight and a draw, each twice; an offset; three places in lists of rows; a mark. */
const ROW_BYTES = 57;
/** A margin, a gradient and a curvature. */
const MARGIN_BYTES = 24;
const SLOT_BYTES = 16;

/** About what boosting holds in memory for these examples. */
export function boostingBytes(
  { rows, entries, numFeatures, arities = {} }: ExampleSet,
  margins: number,
  { maxBin, numLeaves }: Pick<BoostingParams, 'maxBin' | 'numLeaves'>,
): number {
  const wide = maxBin > 255 ? numFeatures : Object.values(arities).filter((arity) => arity > 255).length;
  const asBytes = rows * (DENSE_CELL_BYTES * (numFeatures - wide) + SPARSE_ENTRY_BYTES * wide);
  const slots = Math.min(numFeatures * (maxBin + 1), entries / 3);
  return (
    Math.min(asBytes, SPARSE_ENTRY_BYTES * entries) +
    rows * (ROW_BYTES + MARGIN_BYTES * margins) +
    Math.min(KEPT_HISTOGRAM_BYTES, numLeaves * slots * SLOT_BYTES)
  );
}
