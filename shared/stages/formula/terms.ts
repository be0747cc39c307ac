// The algebra of a formula's terms, with Spark's order and Spark's rules for deletion.

import { nameKey } from '../../data/table/column.ts';
import { UserError } from '../../errors.ts';

const MAX_TERMS = 20_000;
/** Factors handled in all, so that no formula takes long. */
const MAX_WORK = 300_000;

/** Stands for every column. */
export const DOT = null;
export type Factor = string | typeof DOT;

export interface Term {
  /** `a:a` is an interaction too, though it comes to `a`. The others are `1` and `0`. */
  kind: 'single' | 'interaction' | 'intercept' | 'no-intercept';
  factors: Factor[];
  deleted: boolean;
}

/** Equal for the same factors in any order. */
function keyOf(factors: readonly Factor[]): string {
  return JSON.stringify(factors.map((factor) => factor && nameKey(factor)).sort());
}

function distinct<Item extends Factor>(factors: readonly Item[]): Item[] {
  const seen = new Set<string>();
  return factors.filter(
    (factor) => factor === DOT || (!seen.has(nameKey(factor)) && seen.add(nameKey(factor))),
  );
}

/** One for each formula, as it counts the work done. */
export class TermAlgebra {
  private work = 0;

  interact(left: readonly Term[], right: readonly Term[]): Term[] {
    const products: Term[] = [];
    for (const a of left) {
      for (const b of right) {
        this.spend(a.factors.length + b.factors.length + 1);
        if (a.factors.length === 0 || b.factors.length === 0) continue;
        const factors = distinct([...a.factors, ...b.factors]);
        products.push({ kind: 'interaction', factors, deleted: a.deleted || b.deleted });
      }
    }
    return this.withoutRepeats(products);
  }

  cross(left: readonly Term[], right: readonly Term[]): Term[] {
    return this.withoutRepeats([...left, ...right, ...this.interact(left, right)]);
  }

  power(base: Term[], degree: number): Term[] {
    let terms = base;
    for (let reached = 1; reached < degree; reached++) {
      const crossed = this.cross(terms, base);
      if (reached > 1 && crossed.length === terms.length) break;
      terms = crossed;
    }
    return terms;
  }

  /** The columns of each feature term, once dots are expanded and deletions made. */
  resolve(terms: readonly Term[], dotColumns: readonly string[]): string[][] {
    const included = new Map<string, string[]>();
    const interactions = new Set<string>();
    for (const { kind, factors, deleted } of terms) {
      if (factors.length === 0) continue;
      for (const [key, columns] of this.expand(factors, dotColumns)) {
        if (deleted) included.delete(key);
        // Spark never brings back an interaction that was deleted.
        else if (kind === 'single' || (!interactions.has(key) && interactions.add(key))) {
          if (!included.has(key)) included.set(key, columns);
        }
      }
    }
    if (included.size > MAX_TERMS) throw tooLarge();
    return [...included.values()];
  }

  spend(work: number): void {
    this.work += work;
    if (this.work > MAX_WORK) throw tooLarge();
  }

  private expand(factors: readonly Factor[], dotColumns: readonly string[]): [string, string[]][] {
    let expanded: [string, string[]][] = [['', []]];
    for (const factor of factors.toReversed()) {
      const longer = new Map<string, string[]>();
      for (const column of factor === DOT ? dotColumns : [factor]) {
        for (const [, rest] of expanded) {
          this.spend(rest.length + 1);
          const columns = distinct([column, ...rest]);
          const key = keyOf(columns);
          if (!longer.has(key)) longer.set(key, columns);
        }
      }
      expanded = [...longer].sort(([, a], [, b]) => a.length - b.length);
    }
    return expanded;
  }

  /** Between one change of sign and the next, a repeat does nothing. */
  private withoutRepeats(terms: readonly Term[]): Term[] {
    const seen = new Set<string>();
    const kept = terms.filter(({ kind, factors, deleted }, at) => {
      this.spend(factors.length + 1);
      if (deleted !== terms[at - 1]?.deleted) seen.clear();
      const key = kind + keyOf(factors);
      return factors.length === 0 || (!seen.has(key) && seen.add(key));
    });
    if (kept.length > MAX_TERMS) throw tooLarge();
    return kept;
  }
}

function tooLarge(): UserError {
  return new UserError(
    'formula-too-large',
    `The formula expands too far; the limit is ${MAX_TERMS} terms. Cross fewer columns, or lower the power.`,
  );
}
