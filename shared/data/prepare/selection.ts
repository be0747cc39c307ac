import { UserError } from '../../errors.ts';
import type { Table } from '../table/table.ts';
import { keepOnly, type Rows } from './rows.ts';

/** While this share of the rows is still wanted, computing for them all costs less than copying every column. */
const MOSTLY_WANTED = 0.75;

/** Rows on their way through the steps. Those that a filter drops are left in place for as long as that is cheaper. */
export class Selection {
  /** Ascending positions in `rows`; absent while all are wanted. */
  private wanted: Uint32Array | undefined;

  constructor(private rows: Rows) {}

  get count(): number {
    return this.wanted?.length ?? this.rows.table.rows;
  }

  changeColumns(change: (table: Table) => Table): void {
    const table = this.compute(change);
    this.rows = { ...this.rows, table };
  }

  /** `choose` gives ascending positions, or nothing for all. Columns other than those `needed` are let go. */
  narrow(choose: (table: Table) => Uint32Array | undefined, needed: readonly string[]): void {
    const chosen = this.compute(choose);
    if (chosen && chosen.length < this.rows.table.rows)
      this.wanted = this.wanted ? intersection(this.wanted, chosen) : chosen;
    this.rows = { ...this.rows, table: this.rows.table.keep(needed) };
    if (this.count < MOSTLY_WANTED * this.rows.table.rows) this.settle();
  }

  /** Copies the wanted rows out, and gives them. */
  settle(): Rows {
    if (this.wanted) this.rows = keepOnly(this.rows, this.wanted);
    this.wanted = undefined;
    return this.rows;
  }

  /** The wanted rows at each set of ascending positions that `choose` gives. */
  divide(choose: (rows: Rows) => Uint32Array[]): Rows[] {
    return choose(this.rows).map((chosen) =>
      keepOnly(this.rows, this.wanted ? intersection(this.wanted, chosen) : chosen),
    );
  }

  private compute<Result>(work: (table: Table) => Result): Result {
    try {
      return work(this.rows.table);
    } catch (error) {
      if (!this.wanted || !(error instanceof UserError)) throw error;
      // The fault may lie in a row that a filter has dropped.
      return work(this.settle().table);
    }
  }
}

function intersection(a: Uint32Array, b: Uint32Array): Uint32Array {
  const both = new Uint32Array(Math.min(a.length, b.length));
  let count = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const difference = a[i] - b[j];
    both[count] = a[i];
    count += +(difference === 0);
    i += +(difference <= 0);
    j += +(difference >= 0);
  }
  return both.subarray(0, count);
}
