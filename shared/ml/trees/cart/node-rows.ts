// One tree's rows in a binned table. Each node has a range of `order`.
import type { Labels } from '../../../data/prepare/labels.ts';
import type { BinnedTable } from '../binned-table.ts';
import { Histograms } from '../histograms.ts';
import { Partitioner } from '../partition.ts';
import type { ColumnSums, Split } from './best-split.ts';
import type { Sums } from './impurity.ts';
import type { Node } from './nodes.ts';
import { overRows } from './row-calls.ts';
import type { Rules } from './rules.ts';
import { copyLimits, MOST_COPIES, takesEveryRow } from './sampling.ts';

/** What goes with the rows of a table. */
export interface RowFacts {
  labels: Labels;
  weights?: Float64Array;
  draws: Uint32Array;
}

export type VisitLeaf = (leaf: Node, from: number, to: number) => void;

/** Adding this and taking it away again rounds to the step. */
const shiftFor = (step: number) => 1.5 * 2 ** 52 * step;

export class NodeRows {
  readonly histograms: Histograms;
  readonly order: Int32Array;
  /** What the next tree is fitted to. Boosting writes its residuals here. */
  readonly labels: Labels;
  readonly weights?: Float64Array;
  /** How many rows are in the tree's sample. They come first in `order`. */
  sampled = 0;
  private readonly partitioner: Partitioner;
  private readonly draws: Uint32Array;
  private readonly sums: Float64Array;
  /** How often each row is in the tree's sample. */
  private readonly copies: Uint8Array;
  private readonly limits: Uint32Array;

  constructor(
    readonly table: BinnedTable,
    { labels, weights, draws }: RowFacts,
    rules: Rules,
  ) {
    const { arena, rows } = table;
    this.histograms = new Histograms(table, rules.impurity.width);
    this.partitioner = new Partitioner(table);
    this.order = arena.allocate(Int32Array, rows);
    this.sums = arena.allocate(Float64Array, rows * this.histograms.width);
    this.copies = arena.allocate(Uint8Array, rows).fill(1);
    this.labels = arena.allocate(rules.classes > 0 ? Int32Array : Float64Array, rows);
    this.labels.set(labels);
    this.weights = weights && arena.allocate(Float64Array, rows);
    if (weights) this.weights?.set(weights);
    this.draws = arena.allocate(Uint32Array, rows);
    this.draws.set(draws);
    this.limits = arena.allocate(Uint32Array, MOST_COPIES + 1);
    this.limits.set(copyLimits(rules));
  }

  /** Draws the sample of the tree with this salt. Of a quantity, gives the weighted sum of its labels' squares. */
  start(salt: number, rules: Rules): number {
    const { table, copies, order } = this;
    const { impurity, grid } = rules;
    if (!takesEveryRow(rules))
      overRows(table, 'drawCopies', [this.draws, copies], salt, this.limits.byteOffset);
    this.sampled = table.arena.kernels.listSampled(table.rows, copies.byteOffset, order.byteOffset);

    const arrays = [this.labels, this.weights, copies, this.sums];
    const slotBytes = 8 * this.histograms.width;
    const [weightShift, labelShift] = [grid.weightStep, grid.labelStep].map(shiftFor);
    if (rules.classes === 0) {
      const keepsSquares = Number(rules.addsInOrder);
      return overRows(
        table,
        'fillLabelSums',
        arrays,
        slotBytes,
        keepsSquares,
        weightShift,
        labelShift,
        grid.origin,
      );
    }
    overRows(table, 'fillClassSums', arrays, slotBytes, impurity.countAt ?? -1, weightShift);
    return 0;
  }

  totalsIn(histogram: Float64Array, { impurity }: Rules): Sums {
    const { totals } = this.histograms;
    return Array.from(histogram.subarray(totals, totals + impurity.width));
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
