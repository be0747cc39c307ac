import type { BinnedTable } from '../binned-table.ts';
import { binOf, columnsByFeature } from '../bins.ts';
import { rootOf, type Tree } from '../ensemble.ts';
import { Partitioner } from '../partition.ts';

/** A leaf's rows are `order[from..to]`, ascending. */
export interface LeafRows {
  from: number;
  to: number;
}

/** Sorts a table's rows into the leaves of trees that were grown on its bins. */
export class LeafFinder {
  readonly order: Int32Array;
  private readonly everyRow: Int32Array;
  private readonly columns: Int32Array;
  private readonly partitioner: Partitioner;

  constructor(private readonly table: BinnedTable) {
    this.order = table.arena.allocate(Int32Array, table.rows);
    this.everyRow = table.arena.allocate(Int32Array, table.rows);
    for (let row = 0; row < table.rows; row++) this.everyRow[row] = row;
    this.columns = columnsByFeature(table.bins);
    this.partitioner = new Partitioner(table);
  }

  /** By leaf. They hold until the next call. */
  find(tree: Tree): LeafRows[] {
    const { arena, rows } = this.table;
    arena.kernels.copyRows(this.order.byteOffset, this.everyRow.byteOffset, rows);
    const leaves = new Array<LeafRows>(tree.covers.length);
    const open = [{ node: rootOf(tree), from: 0, to: rows }];
    for (const { node, from, to } of open) {
      if (node < 0) leaves[~node] = { from, to };
      else {
        const middle = from < to ? this.split(tree, node, from, to) : from;
        open.push({ node: tree.left[node], from, to: middle }, { node: tree.right[node], from: middle, to });
      }
    }
    return leaves;
  }

  /** `margins` lie in the table's arena, `width` to a row. */
  add(tree: Tree, margins: Float64Array, width: number, leaves = this.find(tree)): void {
    const { margin = 0, weight = 1 } = tree;
    const { addToMargins } = this.table.arena.kernels;
    const target = margins.byteOffset + 8 * margin;
    for (const [leaf, { from, to }] of leaves.entries())
      addToMargins(
        this.order.byteOffset + 4 * from,
        to - from,
        target,
        8 * width,
        weight * tree.leaves[leaf],
      );
  }

  private split({ features, tests, missingLeft }: Tree, node: number, from: number, to: number): number {
    const { bins } = this.table;
    const { goesLeft } = this.partitioner;
    const [column, test] = [this.columns[features[node]], tests[node]];
    const last = bins.starts[column + 1] - bins.starts[column] - 1;
    goesLeft.fill(0, 0, last);
    if (typeof test === 'number') goesLeft.fill(1, 0, binOf(bins, column, test) + 1);
    else for (const category of test) goesLeft[binOf(bins, column, category)] = 1;
    goesLeft[last] = Number(missingLeft?.includes(node) ?? false);
    return this.partitioner.split(this.order, from, to, column);
  }
}
