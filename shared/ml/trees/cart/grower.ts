// Grows one of Spark's trees, depth first, on rows that are all in memory.
import { MIB } from '../../../limits.ts';
import type { NodeRows, VisitLeaf } from './node-rows.ts';
import { finishTree, type GrownTree, type Node, NodeSplitter, rootNode } from './nodes.ts';
import type { Rules } from './rules.ts';
import { treeSalt } from './sampling.ts';

/** Subtraction keeps a histogram for each level, so it is only for those up to this size. */
const MOST_KEPT_BYTES = MIB;

export class Grower {
  /** Reused from node to node. */
  private readonly spare: Float64Array[] = [];

  constructor(readonly rows: NodeRows) {}

  /** `visit` is given every row with its leaf, also the rows outside the tree's sample. */
  grow(index: number, rules: Rules, visit?: VisitLeaf): GrownTree {
    const { rows } = this;
    const splitter = new NodeSplitter(rules);
    const root = rootNode(treeSalt(rules.seed, index));
    const squares = rows.start(root.salt, rules);
    rows.sum(this.histogram(0), splitter.columnsOf(root), 0, rows.sampled);
    root.sums = rows.totalsIn(this.histogram(0), rules);
    const subtracts =
      !rules.addsInOrder &&
      rules.subsetSize === rules.bins.numFeatures &&
      this.histogram(0).byteLength <= MOST_KEPT_BYTES;

    /** The histograms from `slot` on are the node's to use. With `isSummed`, the first holds its sums. */
    const growNode = (node: Node, from: number, to: number, slot: number, isSummed: boolean): void => {
      if (node.isOpen) {
        const [columns, histogram] = [splitter.columnsOf(node), this.histogram(slot)];
        if (!isSummed) rows.sum(histogram, columns, from, to);
        splitter.split(node, columns, rows.columnsIn(histogram));
      }
      if (!node.split) {
        visit?.(node, from, to);
        return;
      }
      const { left, right } = node.split;
      if (!visit && !left.isOpen && !right.isOpen) return;
      const middle = rows.part(node.split, from, to);
      const sides = [
        { node: left, from, to: middle },
        { node: right, from: middle, to },
      ];
      const [small, large] = middle - from <= to - middle ? sides : sides.toReversed();
      const isDerived = subtracts && large.node.isOpen;
      if (isDerived) {
        rows.sum(this.histogram(slot + 1), rules.columns, small.from, small.to);
        rows.histograms.subtract(this.histogram(slot), this.histogram(slot + 1));
      }
      growNode(small.node, small.from, small.to, slot + Number(isDerived), isDerived);
      growNode(large.node, large.from, large.to, slot, isDerived);
    };
    growNode(root, 0, rows.sampled, 0, true);
    if (visit) rows.route(root, rows.sampled, rows.table.rows, visit);
    return finishTree(root, squares, rules);
  }

  private histogram(slot: number): Float64Array {
    this.spare[slot] ??= this.rows.histograms.allocate();
    return this.spare[slot];
  }
}
