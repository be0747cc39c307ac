// Splits a column's categories into two sets, with LightGBM's guards against fitting rare ones. The left set is the
// smaller, so that rare and unknown categories go right, in training as in a stored tree.
import { mix } from '../../data/prepare/draw.ts';
import type { Bins } from './bins.ts';
import type { BoostingParams } from './boosting-params.ts';
import { leafScore } from './second-order.ts';
import type { Node, Split } from './split.ts';

const LONGEST_INSERTION_SORT = 64;

export class CategorySearch {
  /** The bins that are frequent enough, by their mean gradient. */
  private readonly ranked: Int32Array;
  private readonly means: Float64Array;
  /** For each column, the most categories that may go left. */
  private readonly mostLeft: Int32Array;

  constructor(
    private readonly bins: Bins,
    private readonly params: BoostingParams,
  ) {
    const { starts, features, arities, isCategorical } = bins;
    const mostBins = features.reduce((most, _, c) => Math.max(most, starts[c + 1] - starts[c]), 0);
    this.ranked = new Int32Array(mostBins);
    this.means = new Float64Array(mostBins);
    this.mostLeft = features.map(
      (feature, c) => isCategorical[c] && Math.min(params.maxCatThreshold, arities[feature] >> 1),
    );
  }

  /** The column's best split, if its score is above `bar`. */
  better(node: Node, column: number, bar: number): Split | undefined {
    const { starts } = this.bins;
    if (this.mostLeft[column] === 0) return undefined;
    const isFew = starts[column + 1] - starts[column] <= this.params.maxCatToOnehot;
    return isFew ? this.oneAgainstRest(node, column, bar) : this.byRank(node, column, bar);
  }

  private oneAgainstRest(node: Node, column: number, bar: number): Split | undefined {
    const { histogram, salt } = node;
    const first = this.bins.starts[column];
    const count = this.bins.starts[column + 1] - first - 1;
    let best: Split | undefined;
    for (let bin = 0; bin < count; bin++) {
      if (salt !== 0 && bin !== pick(salt, column, count)) continue;
      const gradient = histogram[2 * (first + bin)];
      const curvature = histogram[2 * (first + bin) + 1];
      const score = this.score(node, gradient, curvature, 0);
      if (score > (best?.score ?? bar))
        best = { column, bins: [bin], missingLeft: false, gradient, curvature, extraL2: 0, score, gain: 0 };
    }
    return best;
  }

  /** Tries the sets that run from either end of the ranking. */
  private byRank(node: Node, column: number, bar: number): Split | undefined {
    const { histogram, perRow, salt } = node;
    const { catl2, minDataPerGroup } = this.params;
    const { ranked } = this;
    const first = this.bins.starts[column];
    const leastInGroup = (minDataPerGroup - 0.5) * perRow;
    if (node.curvature < 2 * leastInGroup) return undefined;
    const count = this.rank(node, column);
    const most = Math.min(this.mostLeft[column], (count + 1) >> 1);
    const onlySize = salt === 0 ? 0 : 1 + pick(salt, column, most);

    let best: Split | undefined;
    let bestSize = 0;
    let bestEnd = 0;
    for (let end = 0; end < 2; end++) {
      let gradient = 0;
      let curvature = 0;
      let tried = 0;
      for (let size = 1; size <= most; size++) {
        const slot = first + ranked[end === 0 ? size - 1 : count - size];
        gradient += histogram[2 * slot];
        curvature += histogram[2 * slot + 1];
        if (node.curvature - curvature < leastInGroup) break;
        if (curvature < node.least || curvature - tried < leastInGroup) continue;
        tried = curvature;
        if (onlySize > 0 && size !== onlySize) continue;
        const score = this.score(node, gradient, curvature, catl2);
        if (score > (best?.score ?? bar)) {
          best = { column, bins: 0, missingLeft: false, gradient, curvature, extraL2: catl2, score, gain: 0 };
          bestSize = size;
          bestEnd = end;
        }
      }
    }
    if (!best) return undefined;
    const bins: number[] = [];
    for (let i = 0; i < bestSize; i++) bins.push(ranked[bestEnd === 0 ? i : count - 1 - i]);
    best.bins = bins;
    return best;
  }

  private rank({ histogram, perRow }: Node, column: number): number {
    const { ranked, means } = this;
    const { catSmooth } = this.params;
    const first = this.bins.starts[column];
    const bins = this.bins.starts[column + 1] - first - 1;
    const least = Math.max((catSmooth - 0.5) * perRow, Number.MIN_VALUE);
    let count = 0;
    for (let bin = 0; bin < bins; bin++) {
      const curvature = histogram[2 * (first + bin) + 1];
      if (curvature < least) continue;
      means[bin] = histogram[2 * (first + bin)] / (curvature + catSmooth);
      ranked[count++] = bin;
    }
    if (count > LONGEST_INSERTION_SORT) {
      ranked.subarray(0, count).sort((a, b) => means[a] - means[b] || a - b);
      return count;
    }
    for (let i = 1; i < count; i++) {
      const bin = ranked[i];
      let at = i;
      for (; at > 0 && means[ranked[at - 1]] > means[bin]; at--) ranked[at] = ranked[at - 1];
      ranked[at] = bin;
    }
    return count;
  }

  private score(node: Node, gradient: number, curvature: number, extraL2: number): number {
    if (curvature < node.least || node.curvature - curvature < node.least) return 0;
    const { lambdaL1, lambdaL2 } = this.params;
    return (
      leafScore(gradient, curvature, lambdaL1, lambdaL2 + extraL2) +
      leafScore(node.gradient - gradient, node.curvature - curvature, lambdaL1, lambdaL2 + extraL2)
    );
  }
}

const pick = (salt: number, column: number, count: number) => (mix(salt + column) >>> 0) % count;
