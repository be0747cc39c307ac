// The best split of a leaf, from its histogram of gradients and curvatures.
import { mix } from '../../data/prepare/draw.ts';
import type { BinnedTable } from './binned-table.ts';
import { slotCount } from './bins.ts';
import type { BoostingParams } from './boosting-params.ts';
import { CategorySearch } from './category-search.ts';
import { leafScore } from './second-order.ts';
import type { Node, Split } from './split.ts';

/** A smaller share of the score is rounding, as where all of a leaf's gradients are equal. */
const LEAST_RELATIVE_GAIN = 1e-12;

export class SplitFinder {
  private readonly numeric: Int32Array;
  private numericCount = 0;
  private categorical: number[] = [];
  private readonly found: Float64Array;
  private readonly categories: CategorySearch;

  constructor(
    private readonly table: BinnedTable,
    private readonly params: BoostingParams,
  ) {
    this.numeric = table.arena.allocate(Int32Array, 3 * table.bins.features.length);
    this.found = table.arena.allocate(Float64Array, 5);
    this.categories = new CategorySearch(table.bins, params);
  }

  select(columns: Int32Array): void {
    const { starts, isCategorical } = this.table.bins;
    this.categorical = [];
    let at = 0;
    for (const column of columns) {
      if (isCategorical[column]) {
        this.categorical.push(column);
        continue;
      }
      this.numeric[at++] = 16 * starts[column];
      this.numeric[at++] = starts[column + 1] - starts[column] - 1;
      this.numeric[at++] = column;
    }
    this.numericCount = at / 3;
  }

  /** `seed` serves `extraTrees`. */
  find(histogram: Float64Array, rows: number, seed: number): Split | undefined {
    const { minDataInLeaf, minSumHessianInLeaf, minGainToSplit, lambdaL1, lambdaL2, extraTrees } =
      this.params;
    const totals = 2 * slotCount(this.table.bins);
    const [gradient, curvature] = [histogram[totals], histogram[totals + 1]];
    // As in LightGBM, rows are counted by their curvature, which saves a third sum in every bin.
    const perRow = curvature / rows;
    const least = Math.max(minSumHessianInLeaf, (minDataInLeaf - 0.5) * perRow, Number.MIN_VALUE);
    if (!(curvature >= 2 * least)) return undefined;

    const node: Node = {
      histogram,
      gradient,
      curvature,
      perRow,
      least,
      salt: extraTrees ? mix(seed) | 1 : 0,
    };
    let best = this.bestThreshold(node);
    for (const column of this.categorical)
      best = this.categories.better(node, column, best?.score ?? 0) ?? best;
    if (!best) return undefined;
    best.gain = best.score - leafScore(gradient, curvature, lambdaL1, lambdaL2);
    return best.gain > minGainToSplit + LEAST_RELATIVE_GAIN * best.score ? best : undefined;
  }

  private bestThreshold({ histogram, curvature, least, salt }: Node): Split | undefined {
    const { arena, bins } = this.table;
    const { found, params } = this;
    const score = arena.kernels.findThreshold(
      histogram.byteOffset,
      16 * slotCount(bins),
      this.numeric.byteOffset,
      this.numericCount,
      least,
      params.lambdaL1,
      params.lambdaL2,
      salt,
      found.byteOffset,
    );
    if (score === 0) return undefined;
    const column = found[0] | 0;
    const hasMissing = histogram[2 * bins.starts[column + 1] - 1] > 0;
    return {
      column,
      bins: found[1] | 0,
      // Where training met none, missing values go with most of the rows.
      missingLeft: hasMissing ? found[2] === 1 : 2 * found[4] > curvature,
      gradient: found[3],
      curvature: found[4],
      extraL2: 0,
      score,
      gain: 0,
    };
  }
}
