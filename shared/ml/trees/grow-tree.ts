// Grows one tree leaf-wise: the leaf whose split gains most is split next.
import { MIB } from '../../limits.ts';
import type { BinnedTable } from './binned-table.ts';
import type { BoostingParams } from './boosting-params.ts';
import type { Tree } from './ensemble.ts';
import { SplitFinder } from './find-split.ts';
import { Histograms } from './histograms.ts';
import { Partitioner } from './partition.ts';
import { leafValue } from './second-order.ts';
import type { Split } from './split.ts';

/** Beyond this, leaves give up their histograms, and both of their children are summed from their rows. */
export const KEPT_HISTOGRAM_BYTES = 64 * MIB;
/** So many bytes of margins stay in the second-level cache while all leaves add to them. */
const CACHED_BYTES = MIB / 4;

export interface Leaf {
  /** Its rows in the grower's `order`: those that the tree is fitted to, and the others. */
  from: number;
  to: number;
  otherFrom: number;
  otherTo: number;
  gradient: number;
  curvature: number;
  /** Before the learning rate. */
  value: number;
  depth: number;
  /** The split above it, or -1. */
  parent: number;
  split: Split | undefined;
  histogram: Float64Array | undefined;
}

export interface GrownTree {
  splits: Pick<Tree, 'features' | 'tests' | 'left' | 'right'> & { missingLeft: number[] };
  gains: number[];
  leaves: Leaf[];
}

export class TreeGrower {
  /** Every row, by leaf. */
  readonly order: Int32Array;
  private readonly ranges: Float64Array;
  private readonly histograms: Histograms;
  private readonly finder: SplitFinder;
  private readonly partitioner: Partitioner;
  private readonly spare: Float64Array[] = [];
  private allocatedBytes = 0;
  private pairs: Float64Array = new Float64Array(0);
  private seed = 0;

  constructor(
    private readonly table: BinnedTable,
    private readonly params: BoostingParams,
  ) {
    this.order = table.arena.allocate(Int32Array, table.rows);
    this.ranges = table.arena.allocate(Float64Array, 6 * params.numLeaves);
    this.histograms = new Histograms(table, 2);
    this.finder = new SplitFinder(table, params);
    this.partitioner = new Partitioner(table);
  }

  /** The columns that the next trees may split. */
  select(columns: Int32Array): void {
    this.histograms.select(columns);
    this.finder.select(columns);
  }

  /** Fits the first `fitted` of `rows`, and takes the others along. `pairs` are gradients and curvatures on a grid. */
  grow(pairs: Float64Array, rows: Int32Array, fitted: number, seed: number): GrownTree {
    this.pairs = pairs;
    this.seed = seed;
    this.table.arena.kernels.copyRows(this.order.byteOffset, rows.byteOffset, rows.length);
    const leaves = [this.root(fitted)];
    const tree: GrownTree = {
      splits: { features: [], tests: [], left: [], right: [], missingLeft: [] },
      gains: [],
      leaves,
    };
    for (let best = bestLeaf(leaves); best >= 0; best = bestLeaf(leaves)) {
      const parent = leaves[best];
      const [left, right] = this.children(parent, tree.gains.length);
      this.record(tree, best);
      leaves[best] = left;
      leaves.push(right);
      if (leaves.length < this.params.numLeaves) {
        this.searchChildren(parent, left, right);
      } else {
        this.close(parent);
        for (const leaf of leaves) this.close(leaf);
      }
    }
    return tree;
  }

  /** Adds a value for each leaf of the last tree to one margin of its rows. `margins` is row-major. */
  addToMargins(
    leaves: readonly Leaf[],
    values: readonly number[],
    margins: Float64Array,
    margin: number,
  ): void {
    const { arena, rows } = this.table;
    const { order, ranges } = this;
    for (let leaf = 0, at = 0; leaf < leaves.length; leaf++) {
      ranges[at++] = leaves[leaf].from;
      ranges[at++] = leaves[leaf].to;
      ranges[at++] = values[leaf];
      ranges[at++] = leaves[leaf].otherFrom;
      ranges[at++] = leaves[leaf].otherTo;
      ranges[at++] = values[leaf];
    }
    const [target, rowBytes] = [margins.byteOffset + 8 * margin, margins.byteLength / rows];
    const parts = Math.ceil(margins.byteLength / CACHED_BYTES);
    const calls: number[][] = [];
    for (let part = 0; part < parts; part++)
      calls.push([order.byteOffset, ranges.byteOffset, 2 * leaves.length, target, rowBytes, part, parts]);
    arena.run('addLeaves', calls);
  }

  private root(fitted: number): Leaf {
    const { totals } = this.histograms;
    const histogram = this.sum(0, fitted);
    const root = this.leaf(0, fitted, fitted, this.table.rows, histogram[totals], histogram[totals + 1]);
    this.search(root, histogram);
    return root;
  }

  private leaf(
    from: number,
    to: number,
    otherFrom: number,
    otherTo: number,
    gradient: number,
    curvature: number,
  ): Leaf {
    const [split, histogram] = [undefined, undefined];
    return {
      from,
      to,
      otherFrom,
      otherTo,
      gradient,
      curvature,
      value: 0,
      depth: 0,
      parent: -1,
      split,
      histogram,
    };
  }

  private children(parent: Leaf, number: number): Leaf[] {
    const { from, to, otherFrom, otherTo } = parent;
    const { column, bins, missingLeft, gradient, curvature, extraL2 } = parent.split as Split;
    const { starts } = this.table.bins;
    const { goesLeft } = this.partitioner;
    const last = starts[column + 1] - starts[column] - 1;
    const lastLeft = typeof bins === 'number' ? bins : -1;
    for (let bin = 0; bin < last; bin++) goesLeft[bin] = +(bin <= lastLeft);
    if (typeof bins !== 'number') for (const bin of bins) goesLeft[bin] = 1;
    goesLeft[last] = +missingLeft;

    const middle = this.partitioner.split(this.order, from, to, column);
    const otherMiddle = this.partitioner.split(this.order, otherFrom, otherTo, column);
    const children = [
      this.leaf(from, middle, otherFrom, otherMiddle, gradient, curvature),
      this.leaf(middle, to, otherMiddle, otherTo, parent.gradient - gradient, parent.curvature - curvature),
    ];
    for (const child of children) {
      child.value = leafValue(child.gradient, child.curvature, this.params, extraL2);
      child.depth = parent.depth + 1;
      child.parent = number;
    }
    return children;
  }

  /** The left child keeps the leaf's number. */
  private record({ splits, gains, leaves }: GrownTree, leaf: number): void {
    const { features, starts, bounds } = this.table.bins;
    const { parent, split } = leaves[leaf];
    const { column, bins, missingLeft, gain } = split as Split;
    const number = gains.length;
    if (parent >= 0) (splits.left[parent] === ~leaf ? splits.left : splits.right)[parent] = number;
    splits.features.push(features[column]);
    splits.tests.push(
      typeof bins === 'number'
        ? bounds[starts[column] + bins]
        : bins.map((bin) => bounds[starts[column] + bin]).sort((a, b) => a - b),
    );
    splits.left.push(~leaf);
    splits.right.push(~leaves.length);
    if (missingLeft) splits.missingLeft.push(number);
    gains.push(gain);
  }

  /** Only the smaller child is summed. The larger one's histogram is what that leaves of the parent's. */
  private searchChildren(parent: Leaf, left: Leaf, right: Leaf): void {
    const isLeftSmaller = left.to - left.from <= right.to - right.from;
    const smaller = isLeftSmaller ? left : right;
    const larger = isLeftSmaller ? right : left;
    if (!this.maySplit(larger)) {
      this.close(parent);
      return;
    }
    const histogram = this.sum(smaller.from, smaller.to);
    if (parent.histogram) this.histograms.subtract(parent.histogram, histogram);
    this.search(smaller, histogram);
    this.search(larger, parent.histogram ?? this.sum(larger.from, larger.to));
  }

  private maySplit({ from, to, depth }: Leaf): boolean {
    const { maxDepth, minDataInLeaf } = this.params;
    return to - from >= Math.max(2, 2 * minDataInLeaf) && (maxDepth <= 0 || depth < maxDepth);
  }

  private search(leaf: Leaf, histogram: Float64Array): void {
    if (this.maySplit(leaf)) leaf.split = this.finder.find(histogram, leaf.to - leaf.from, this.seed++);
    const hasRoom = this.spare.length > 0 || this.allocatedBytes < KEPT_HISTOGRAM_BYTES;
    if (leaf.split && hasRoom) leaf.histogram = histogram;
    else this.spare.push(histogram);
  }

  private sum(from: number, to: number): Float64Array {
    let histogram = this.spare.pop();
    if (!histogram) {
      histogram = this.histograms.allocate();
      this.allocatedBytes += histogram.byteLength;
    }
    this.histograms.build(histogram, this.pairs, this.order, from, to);
    return histogram;
  }

  private close(leaf: Leaf): void {
    if (leaf.histogram) this.spare.push(leaf.histogram);
    leaf.histogram = undefined;
    leaf.split = undefined;
  }
}

/** -1 where none can be split. */
function bestLeaf(leaves: readonly Leaf[]): number {
  let best = -1;
  let bestGain = 0;
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    const gain = leaves[leaf].split?.gain ?? 0;
    if (gain > bestGain) {
      best = leaf;
      bestGain = gain;
    }
  }
  return best;
}
