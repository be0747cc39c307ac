// Spark's choice of a node's split from its histogram. The first candidate wins a tie.
import type { Bins } from '../bins.ts';
import type { Impurity, Sums } from './impurity.ts';

export interface SplitRules {
  impurity: Impurity;
  minInstances: number;
  minWeight: number;
  minInfoGain: number;
  /** A feature with up to this many categories has every subset of them tried. */
  mostUnordered: number;
}

export interface Split {
  column: number;
  /** The last bin that goes left, or of categories all that do. */
  test: number | number[];
  gain: number;
}

export interface Choice {
  split: Split;
  left: Sums;
  right: Sums;
}

/** A column's sums, bin after bin. A bin may be wider than its sums. */
export type ColumnSums = (column: number) => Float64Array;

/** Spark tries subsets for three or more classes, where both their sides would fit in the bins. */
export const mostUnordered = (classes: number, bins: number) =>
  classes > 2 ? Math.floor(Math.log2(Math.floor(bins / 2) + 1)) + 1 : 0;

/** Without the bin for missing values, which stays empty here. */
export const binCount = ({ starts }: Bins, column: number) => starts[column + 1] - starts[column] - 1;

export class SplitSearch {
  private readonly left: Sums;
  private readonly right: Sums;
  private readonly total: Sums;
  private parent = 0;
  private best?: Choice;

  constructor(
    private readonly bins: Bins,
    private readonly rules: SplitRules,
  ) {
    [this.left, this.right, this.total] = [0, 1, 2].map(() => Array(rules.impurity.width).fill(0));
  }

  /** Undefined where no allowed split gains anything. */
  find(node: Sums, columns: readonly number[], sumsOf: ColumnSums): Choice | undefined {
    this.best = undefined;
    this.parent = this.rules.impurity.of(node);
    for (const column of columns) {
      const [sums, count] = [sumsOf(column), binCount(this.bins, column)];
      const stride = sums.length / (count + 1);
      if (!this.bins.isCategorical[column]) this.scan(column, sums, stride, count);
      else if (count <= this.rules.mostUnordered) this.trySubsets(column, sums, stride, count, node);
      else this.scan(column, sums, stride, count, this.lineUp(sums, stride, count));
    }
    return this.best;
  }

  /** Tries each cut of the bins, in `order` if there is one. */
  private scan(column: number, sums: Float64Array, stride: number, count: number, order?: number[]): void {
    const { left, total } = this;
    total.fill(0);
    for (let at = 0; at < count; at++) add(total, sums, stride * (order ? order[at] : at));
    left.fill(0);
    for (let at = 0; at < count - 1; at++) {
      if (!add(left, sums, stride * (order ? order[at] : at))) continue;
      const gain = this.improvement(total);
      if (gain > 0) this.keep({ column, gain, test: order ? order.slice(0, at + 1) : at });
    }
  }

  private trySubsets(column: number, sums: Float64Array, stride: number, count: number, node: Sums): void {
    const all = Array.from({ length: count }, (_, category) => category);
    // The last category always goes right.
    for (let subset = 1; subset < 2 ** (count - 1); subset++) {
      const test = all.filter((category) => (subset >> category) & 1);
      this.left.fill(0);
      for (const category of test) add(this.left, sums, stride * category);
      const gain = this.improvement(node);
      if (gain > 0) this.keep({ column, gain, test });
    }
  }

  /** Categories without rows come last, and so go right. */
  private lineUp(sums: Float64Array, stride: number, count: number): number[] {
    const { rank, weightOf } = this.rules.impurity;
    const ranks = Array.from({ length: count }, (_, category) => {
      this.left.fill(0);
      add(this.left, sums, stride * category);
      return weightOf(this.left) === 0 ? Number.MAX_VALUE : rank(this.left);
    });
    return Array.from(ranks.keys()).sort((a, b) => ranks[a] - ranks[b]);
  }

  /** The gain of parting `left` from the rest, if that is allowed and beats the best so far. Otherwise 0. */
  private improvement(total: Sums): number {
    const { left, right } = this;
    for (let k = 0; k < right.length; k++) right[k] = total[k] - left[k];
    if (!this.isLargeEnough(left) || !this.isLargeEnough(right)) return 0;
    const gain = this.rules.impurity.gain(this.parent, left, right);
    return gain >= this.rules.minInfoGain && gain > (this.best?.split.gain ?? 0) ? gain : 0;
  }

  private isLargeEnough(side: Sums): boolean {
    const { impurity, minInstances, minWeight } = this.rules;
    const weight = impurity.weightOf(side);
    const rows = impurity.countAt === undefined ? Math.ceil(weight) : side[impurity.countAt];
    return rows >= minInstances && weight >= minWeight;
  }

  private keep(split: Split): void {
    this.best = { split, left: this.left.slice(), right: this.right.slice() };
  }
}

/** False where the bin is empty. */
function add(into: Sums, sums: Float64Array, start: number): boolean {
  let isFilled = false;
  for (let k = 0; k < into.length; k++) {
    into[k] += sums[start + k];
    isFilled ||= sums[start + k] !== 0;
  }
  return isFilled;
}
