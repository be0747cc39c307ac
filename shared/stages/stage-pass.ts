import { quote, UserError } from '../errors.ts';
import type { Traits } from './column-info.ts';
import type { Unseen } from './unseen.ts';

/** Absent, an unseen category contributes nothing and is reported. */
export type HandleInvalid = 'error' | 'skip' | 'keep' | undefined;

/** One table's way through the stages. */
export class StagePass {
  /** Which rows of the given table are left, once some are not. */
  kept: Uint32Array | undefined;
  readonly unseen: Unseen[] = [];
  private dropped: Uint8Array | undefined;

  constructor(public rows: number) {}

  /** Takes effect when the current operation ends. */
  drop(row: number): void {
    this.dropped ??= new Uint8Array(this.rows);
    this.dropped[row] = 1;
  }

  /** Carries out the drops. Gives the rows to take from every column, unless that is all of them. */
  settleDrops(): Uint32Array | undefined {
    const { dropped, kept } = this;
    if (!dropped) return undefined;
    const all = new Uint32Array(this.rows);
    let count = 0;
    for (let row = 0; row < all.length; row++) if (dropped[row] === 0) all[count++] = row;
    const left = all.slice(0, count);
    this.kept = kept ? left.map((row) => kept[row]) : left;
    this.rows = count;
    this.dropped = undefined;
    return left;
  }

  fault(code: string, message: string, row: number, column: string): UserError {
    return new UserError(code, message, { row: (this.kept?.[row] ?? row) + 1, column });
  }

  /** Deals with rows whose category training never saw. Under `keep`, the caller gives them a level. */
  meetUnseen(
    rows: readonly number[],
    { source, title }: Pick<Traits, 'source' | 'title'>,
    example: string | null,
    handleInvalid: HandleInvalid,
  ): void {
    if (handleInvalid === 'error') {
      const cause = example === null ? 'is null' : `holds ${quote(example)}, which training never saw`;
      const fix = 'Send a known value, or train with handleInvalid: keep or without handleInvalid.';
      throw this.fault('unseen-category', `${quote(title)} ${cause}. ${fix}`, rows[0], source);
    }
    if (handleInvalid === 'skip') for (const row of rows) this.drop(row);
    if (handleInvalid === undefined && !this.unseen.some(({ column }) => column === title)) {
      this.unseen.push({ column: title, rows: rows.length, example });
    }
  }

  /** Notes that the column's unseen categories were given its first level. */
  takeUnseenForFirst({ title, levels }: Pick<Traits, 'title' | 'levels'>): void {
    const met = this.unseen.find(({ column }) => column === title);
    if (met) met.takenFor ??= levels?.label(0);
  }
}
