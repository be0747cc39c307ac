// One tree's rows in a binned table. Each node has a range of `order`.
import type { Labels } from '../../../data/prepare/labels.ts';
import type { BinnedTable } from '../binned-table.ts';
import { Histograms } from '../histograms.ts';
import { Partitioner } from '../partition.ts';
import type { ColumnSums, Split } from './best-split.ts';
import type { Node } from './nodes.ts';
import { fillRowSums, type RootSums } from './row-sums.ts';
import type { Rules } from './rules.ts';
import { drawCopies, takesEveryRow } from './sampling.ts';

/** What goes with the rows of a table. */
export interface RowFacts {
  labels: Labels;
  weights?: Float64Array;
  draws: Uint32Array;
}

export type VisitLeaf = (leaf: Node, from: number, to: number) => void;

export class NodeRows {
  readonly histograms: Histograms;
  readonly order: Int32Array;
  /** How many rows are in the tree's sample. They come first in `order`. */
  sampled = 0;
  private readonly partitioner: Partitioner;
  private readonly sums: Float64Array;
  private readonly copies: Uint8Array;

  constructor(
    readonly table: BinnedTable,
    width: number,
  ) {
    this.histograms = new Histograms(table, width);
    this.partitioner = new Partitioner(table);
    this.order = table.arena.allocate(Int32Array, table.rows);
    this.sums = table.arena.allocate(Float64Array, table.rows * this.histograms.width);
    this.copies = new Uint8Array(table.rows);
  }

  /** Draws the sample of the tree with this salt. */
  start({ labels, weights, draws }: RowFacts, salt: number, rules: Rules): RootSums {
    const { copies } = this;
    if (takesEveryRow(rules)) copies.fill(1);
    else drawCopies(draws, salt, rules, copies);
    this.sampled = sampledFirst(copies, this.order);
    return fillRowSums(this.sums, this.histograms.width, { labels, weights, copies }, rules);
  }

  sum(histogram: Float64Array, columns: readonly number[], from: number, to: number): void {
    this.histograms.select(columns);
    this.histograms.build(histogram, this.sums, this.order, from, to);
  }

  columnsIn(histogram: Float64Array): ColumnSums {
    const { starts } = this.table.bins;
    const { width } = this.histograms;
    return (column) => histogram.subarray(starts[column] * width, starts[column + 1] * width);
  }

  /** Gives where the right side starts. */
  part({ column, test }: Split, from: number, to: number): number {
    const { goesLeft } = this.partitioner;
    const { starts } = this.table.bins;
    goesLeft.fill(0, 0, starts[column + 1] - starts[column]);
    if (Array.isArray(test)) for (const bin of test) goesLeft[bin] = 1;
    else goesLeft.fill(1, 0, test + 1);
    return this.partitioner.split(this.order, from, to, column);
  }

  /** Sends rows down from a node, and visits the leaves that any reach. */
  route(node: Node, from: number, to: number, visit: VisitLeaf): void {
    if (from === to) return;
    if (!node.split) {
      visit(node, from, to);
      return;
    }
    const middle = this.part(node.split, from, to);
    this.route(node.split.left, from, middle, visit);
    this.route(node.split.right, middle, to, visit);
  }
}

function sampledFirst(copies: Uint8Array, order: Int32Array): number {
  let sampled = 0;
  let last = order.length - 1;
  for (let row = 0; row < copies.length; row++) {
    // Writing to both ends and keeping one avoids a branch.
    const isIn = +(copies[row] > 0);
    order[sampled] = row;
    order[last] = row;
    sampled += isIn;
    last -= 1 - isIn;
  }
  return sampled;
}
