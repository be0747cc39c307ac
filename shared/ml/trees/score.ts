import { addressOf, newWorkspace } from '../../engine/wasm/workspace.ts';
import type { FeatureRows } from '../examples.ts';
import type { Ensemble } from './ensemble.ts';
import { type ScoreLayout, scoreLayout } from './score-layout.ts';

/** A block of rows stays in the cache while all trees pass over it. The kernel takes no more rows. */
const BLOCK = { rows: 128, values: 16_384 };
const WALKS = 16 * BLOCK.rows;

/** Apart from the other kernels', so that the ensemble which was scored last is still in it. */
const workspace = newWorkspace();
let loaded: (ReturnType<typeof load> & { owner: symbol }) | undefined;

/** Gives the margins of each row, row-major. The trees are added in order, so a row's are the same in any batch. */
export function ensembleScorer(ensemble: Ensemble): (features: FeatureRows) => Float64Array {
  const { intercepts } = ensemble;
  const [width, treeCount] = [intercepts.length, ensemble.trees.length];
  const layout = scoreLayout(ensemble);
  const blockRows = Math.max(1, Math.min(BLOCK.rows, Math.floor(BLOCK.values / layout.rowWidth)));
  const owner = Symbol();

  return (features) => {
    if (loaded?.owner !== owner) loaded = { ...load(layout, blockRows, width), owner };
    const { kernels, arrays, addresses } = loaded;
    const rows = features.offsets.length - 1;
    const margins = new Float64Array(rows * width);
    for (let from = 0; from < rows; from += blockRows) {
      const count = Math.min(blockRows, rows - from);
      const own = arrays.margins.subarray(0, count * width);
      for (let at = 0; at < own.length; at += width)
        for (let k = 0; k < width; k++) own[at + k] = intercepts[k];
      densify(layout, features, from, count, arrays.dense);
      kernels.scoreTrees(
        count,
        addressOf(arrays.dense),
        layout.rowWidth,
        addressOf(own),
        width,
        treeCount,
        ...addresses,
      );
      margins.set(own, from * width);
    }
    return margins;
  };
}

function load(layout: ScoreLayout, blockRows: number, width: number) {
  const { kernels, arrays } = workspace({
    dense: [Float64Array, blockRows * layout.rowWidth],
    margins: [Float64Array, blockRows * width],
    trees: [Int32Array, layout.trees.length],
    splits: [Int32Array, layout.splits.length],
    sets: [Int32Array, layout.sets.length],
    leaves: [Float64Array, layout.leaves.length],
    walks: [Int32Array, 2 * WALKS],
    reached: [Int32Array, WALKS],
  });
  for (const name of ['trees', 'splits', 'sets', 'leaves'] as const) arrays[name].set(layout[name]);
  const { trees, splits, sets, leaves, walks, reached } = arrays;
  return { kernels, arrays, addresses: [trees, splits, sets, leaves, walks, reached].map(addressOf) };
}

function densify(
  { slots, rowWidth }: ScoreLayout,
  { offsets, indices, values }: FeatureRows,
  from: number,
  count: number,
  dense: Float64Array,
): void {
  dense.fill(0, 0, count * rowWidth);
  for (let row = 0; row < count; row++) {
    const start = row * rowWidth;
    for (let at = offsets[from + row] | 0, end = offsets[from + row + 1] | 0; at < end; at++)
      dense[start + slots[indices[at]]] = values[at];
  }
}
