// Columns that were made from the label. An honest measurement can explain 95% of a quantity's variance, as a total
// that includes it does, so short of a near copy each test looks for a trace of the arithmetic.

import { hasNumber, quantile } from '../../data/profile/distribution.ts';
import { type LabelledSample, scatteredRows } from '../../data/profile/sample.ts';
import { type Column, isNumberColumn } from '../../data/table/column.ts';
import { takeValues } from '../../data/table/take.ts';
import { quote } from '../../errors.ts';
import { sum } from '../../sum.ts';
import { percent } from '../../words.ts';
import type { LeakyColumn } from '../common-warnings.ts';
import { groupRows, RARE } from '../like-values.ts';
import { correlation, rankCorrelation, winsorize } from './correlation.ts';

const ROWS = { fewest: 20, most: 2000 };
/** The share of the label's variance that a copy explains, and that a total does. */
const EXPLAINED = { byCopy: 0.995, byTotal: 0.8 };
/** A finding rests on at least this share of the rows. */
const SMALLEST_SHARE = 0.8;
/** Corrections break a rule in some rows. */
const EXCEPTIONS = 0.01;
/** A total rises this much with each unit of the label: a tax or a tip adds to 1. */
const SLOPE_OF_TOTAL = { least: 0.9, most: 1.6 };
const SMALLEST_BAND = 8;
/** Between two bands of one continuous range, as a share of the width of both. Separate clusters lie further apart. */
const WIDEST_GAP = 0.2;
const SUMS = { firstTerms: 3, columns: 30, terms: 8, tolerance: 1e-6, exceptions: 0.05 };

/** A column's finite values beside their labels. */
interface Pairs {
  values: Float64Array;
  labels: Float64Array;
}

/** The strongest first. */
export function findLeaks(sample: LabelledSample, columns: readonly string[]): LeakyColumn[] {
  const rows = scatteredRows(sample.table.rows, ROWS.most);
  if (rows.length < ROWS.fewest) return [];
  const labels = takeValues(sample.labels as Float64Array, rows);
  const candidates = sample.table
    .keep(columns)
    .take(rows)
    .columns.map(([name, column]) => {
      const pairs = pairsOf(column, labels);
      const explained = pairs ? correlation(winsorize(pairs.values), winsorize(pairs.labels)) ** 2 : 0;
      return { name, column, pairs, explained };
    })
    .sort((a, b) => b.explained - a.explained);
  const leaks = candidates.flatMap(({ name, column, pairs, explained }) => {
    const evidence =
      (pairs && (asCopy(pairs, explained) ?? asTotal(pairs, explained))) ?? asGroups(column, labels);
    return evidence ? { column: name, evidence } : [];
  });
  if (leaks.length > 0) return leaks;
  const terms = candidates.flatMap(({ name, pairs }) =>
    pairs?.values.length === labels.length ? { name, values: pairs.values } : [],
  );
  return asSum(terms.slice(0, SUMS.columns), labels);
}

function pairsOf(column: Column, labels: Float64Array): Pairs | undefined {
  if (!isNumberColumn(column)) return undefined;
  const rows = Uint32Array.from(labels.keys()).filter((row) => hasNumber(column, row));
  if (rows.length < Math.max(ROWS.fewest, labels.length / 2)) return undefined;
  return { values: takeValues(column.values, rows), labels: takeValues(labels, rows) };
}

const explains = (share: number) => `alone it explains ${percent(Math.min(1, share))} of its variance`;

/** The label in other units, or on another scale. */
function asCopy({ values, labels }: Pairs, explained: number): string | undefined {
  if (explained >= EXPLAINED.byCopy) return explains(explained);
  const isInOrder = rankCorrelation(values, labels) ** 2 >= EXPLAINED.byCopy;
  return isInOrder ? 'it puts the rows in the same order, or its reverse' : undefined;
}

/** The label plus something that is never negative, and in some rows small. */
function asTotal({ values, labels }: Pairs, explained: number): string | undefined {
  if (explained < EXPLAINED.byTotal) return undefined;
  const [own, label] = [values, labels].map(winsorize);
  const slope = correlation(own, label) * Math.sqrt(variation(own) / variation(label));
  // Refunds are booked in too many ways to follow the rule.
  const hasRefunds = medianOf(labels) > 0;
  const surpluses = values
    .map((value, row) => value - labels[row])
    .filter((_, row) => !hasRefunds || labels[row] >= 0);
  const least = quantile(surpluses.sort(), EXCEPTIONS);
  const deviation = Math.sqrt(variation(label) / label.length);
  const isTotal =
    slope >= SLOPE_OF_TOTAL.least && slope <= SLOPE_OF_TOTAL.most && least >= 0 && least <= deviation;
  return isTotal
    ? `like a total that includes it, it is hardly ever smaller, and ${explains(explained)}`
    : undefined;
}

/** Categories that each stand for one value of the label, or for one band of it. */
function asGroups(column: Column, labels: Float64Array): string | undefined {
  const grouping = groupRows(column);
  if (!grouping) return undefined;
  const members = Array.from({ length: grouping.size }, (): number[] => []);
  for (const [row, group] of grouping.groups.entries())
    if (group !== RARE || column.type !== 'string') members[group].push(labels[row]);
  const groups = members
    .filter(({ length }) => length >= SMALLEST_BAND)
    .map((own) => Float64Array.from(own).sort());
  const all = Float64Array.from(groups.flatMap((group) => [...group]));
  if (groups.length < 2 || all.length < SMALLEST_SHARE * labels.length) return undefined;
  const explained = 1 - sum(groups.map(variation)) / variation(all);
  if (explained >= EXPLAINED.byCopy) return explains(explained);
  return areBands(groups) ? 'each of its values stands for a separate range of the label' : undefined;
}

function areBands(groups: readonly Float64Array[]): boolean {
  const ordered = groups.toSorted((a, b) => quantile(a, 0.5) - quantile(b, 0.5));
  let touching = 0;
  for (const [at, upper] of ordered.slice(1).entries()) {
    const lower = ordered[at];
    if (quantile(lower, 1 - EXCEPTIONS) >= quantile(upper, EXCEPTIONS)) return false;
    const gap = quantile(upper, 0.1) - quantile(lower, 0.9);
    if (gap <= WIDEST_GAP * (quantile(upper, 0.9) - quantile(lower, 0.1))) touching++;
  }
  return 2 * touching >= ordered.length - 1;
}

interface Term {
  name: string;
  values: Float64Array;
  variation: number;
}

/** The label as the exact sum of some columns, each added or taken away. The first is among the strongest. */
function asSum(terms: readonly Omit<Term, 'variation'>[], labels: Float64Array): LeakyColumn[] {
  // Where most labels are one value, any sparse columns would add up to them.
  const usual = medianOf(labels);
  const rows = Uint32Array.from(labels.keys()).filter((row) => labels[row] !== usual);
  if (rows.length < ROWS.fewest) return [];
  const tolerance = SUMS.tolerance * Math.sqrt(variation(winsorize(labels)) / labels.length);
  const own = terms.map(({ name, values }) => {
    const kept = takeValues(values, rows);
    return { name, values: kept, variation: variation(kept) };
  });
  for (const first of own.slice(0, SUMS.firstTerms)) {
    let rest = takeValues(labels, rows);
    const found: { name: string; sign: number }[] = [];
    let next = bestTerm([first], rest);
    while (next && found.length < SUMS.terms) {
      const { values, sign } = next;
      found.push(next);
      rest = rest.map((value, row) => value - sign * values[row]);
      const constant = medianOf(rest);
      const misses = rest.filter((value) => Math.abs(value - constant) > tolerance).length;
      if (misses <= SUMS.exceptions * rest.length) {
        const formula = found.map((term) => `${term.sign > 0 ? '+' : '−'} ${quote(term.name)}`).join(' ');
        const more = Math.abs(constant) > tolerance ? ' and a constant' : '';
        return [{ column: first.name, evidence: `the label equals ${formula.replace(/^\+ /, '')}${more}` }];
      }
      next = bestTerm(
        own.filter(({ name }) => found.every((term) => term.name !== name)),
        rest,
      );
      if (next && next.gain <= 0) break;
    }
  }
  return [];
}

/** The one that takes most from the variation of `rest`. */
function bestTerm(terms: readonly Term[], rest: Float64Array) {
  const mean = sum(rest) / rest.length;
  const scored = terms.map((term) => {
    let products = 0;
    for (let row = 0; row < rest.length; row++) products += (rest[row] - mean) * term.values[row];
    return { ...term, sign: products < 0 ? -1 : 1, gain: 2 * Math.abs(products) - term.variation };
  });
  return scored.sort((a, b) => b.gain - a.gain).at(0);
}

const medianOf = (values: Float64Array) => quantile(values.toSorted(), 0.5);

/** The sum of squares about the mean. */
function variation(values: Float64Array): number {
  const mean = sum(values) / values.length;
  return sum(values.map((value) => (value - mean) ** 2));
}
