// Pairs of columns whose effects don't add up: a number's slope differs by category, or grows with another number.

import { chiSquaredQuantile } from '../../statistics.ts';
import { sum } from '../../sum.ts';
import { standardize } from '../binned-column.ts';
import type { AdditiveTerm, Interaction } from '../task-training.ts';
import { winsorize } from './correlation.ts';

const FEWEST_ROWS = 200;
const BACKFITTING_SWEEPS = 6;
/** Pulls the means of small groups towards 0, as the learner's penalty will. */
const PRIOR_ROWS = 2;
/** Of the numbers and of the categories, those with the largest effects. */
const TERMS_TRIED = 10;
const MOST_INTERACTIONS = 5;
/** A level needs this many rows for a slope of its own. */
const LEVELS = { most: 12, fewestRows: 25 };
/** The normal quantile of 0.99999, since over a hundred pairs are tried. */
const SIGNIFICANCE = 4.26;
/** Of the squared error that is left. */
const SMALLEST_GAIN = 0.02;
/** Of the label's variance. Less may be only what backfitting has yet to remove. */
const NEGLIGIBLE = 0.001;

/** A term's values for some of the rows, centred on them. */
interface Slope {
  rows: Uint32Array;
  values: Float64Array;
}

interface Candidate extends Interaction {
  slopes: Slope[];
}

/** Forward selection on the residuals of an additive model. */
export function findInteractions(terms: readonly AdditiveTerm[], labels: ArrayLike<number>): Interaction[] {
  if (labels.length < FEWEST_ROWS || terms.length < 2) return [];
  const residuals = standardize(winsorize(Float64Array.from(labels)));
  const scaled = terms.map((term) => ({
    ...term,
    values: term.values && standardize(winsorize(term.values)),
  }));
  const effects = scaled.map(() => new Float64Array(residuals.length));
  backfit(scaled, effects, residuals);
  const strengths = effects.map(squaresOf);
  const byStrength = [...terms.keys()].sort((a, b) => strengths[b] - strengths[a]);
  let candidates = candidatesAmong(scaled, byStrength);
  const found: Interaction[] = [];
  while (found.length < MOST_INTERACTIONS) {
    const least = Math.max(SMALLEST_GAIN * squaresOf(residuals), NEGLIGIBLE * residuals.length);
    const [best] = candidates
      .map((candidate) => ({ candidate, ...testSlopes(candidate.slopes, residuals) }))
      .filter(({ gain, isSignificant }) => isSignificant && gain > least)
      .sort((a, b) => b.gain - a.gain);
    if (!best) break;
    const { slopes, ...interaction } = best.candidate;
    found.push(interaction);
    candidates = candidates.filter((candidate) => candidate !== best.candidate);
    for (const slope of slopes) removeSlope(slope, residuals);
    const tried = byStrength.slice(0, 2 * TERMS_TRIED);
    backfit(
      tried.map((at) => scaled[at]),
      tried.map((at) => effects[at]),
      residuals,
    );
  }
  return found;
}

function squaresOf(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * values[i];
  return total;
}

/** Moves what each term explains, by its line and by its groups' means, from the residuals to its effect. */
function backfit(
  terms: readonly AdditiveTerm[],
  effects: readonly Float64Array[],
  residuals: Float64Array,
): void {
  for (let sweep = 0; sweep < BACKFITTING_SWEEPS; sweep++) {
    for (const [at, { values, groups }] of terms.entries()) {
      if (values) moveLine(values, residuals, effects[at]);
      if (groups) moveMeans(groups, residuals, effects[at]);
    }
  }
}

function moveLine(values: Float64Array, residuals: Float64Array, effect: Float64Array): void {
  let products = 0;
  for (let row = 0; row < values.length; row++) products += values[row] * residuals[row];
  const slope = products / values.length;
  for (let row = 0; row < values.length; row++) {
    residuals[row] -= slope * values[row];
    effect[row] += slope * values[row];
  }
}

function moveMeans(
  { ids, size }: NonNullable<AdditiveTerm['groups']>,
  residuals: Float64Array,
  effect: Float64Array,
): void {
  const [totals, counts] = [new Float64Array(size), new Float64Array(size).fill(PRIOR_ROWS)];
  for (let row = 0; row < ids.length; row++) {
    totals[ids[row]] += residuals[row];
    counts[ids[row]]++;
  }
  for (let row = 0; row < ids.length; row++) {
    const mean = totals[ids[row]] / counts[ids[row]];
    residuals[row] -= mean;
    effect[row] += mean;
  }
}

function candidatesAmong(terms: readonly AdditiveTerm[], byStrength: readonly number[]): Candidate[] {
  const numbers = byStrength
    .flatMap((at) => {
      const { values } = terms[at];
      return values ? { at, values } : [];
    })
    .slice(0, TERMS_TRIED);
  const categories = byStrength
    .flatMap((at) => {
      const { values, groups } = terms[at];
      const levels = groups && !values ? frequentLevels(groups) : [];
      return levels.length >= 2 && levels.length <= LEVELS.most ? { at, levels } : [];
    })
    .slice(0, TERMS_TRIED);
  return numbers.flatMap(({ at: number, values }, position) => [
    ...categories.map(({ at, levels }) => ({
      number,
      other: at,
      // The commonest level keeps the number's own slope.
      levels: levels.slice(1).map(({ id }) => id),
      slopes: levels.map(({ rows }) => centred(rows, (row) => values[row])),
    })),
    ...numbers.slice(position + 1).map((other) => ({
      number,
      other: other.at,
      slopes: [centred(Uint32Array.from(values.keys()), (row) => values[row] * other.values[row])],
    })),
  ]);
}

/** The commonest first. */
function frequentLevels({ ids, size }: NonNullable<AdditiveTerm['groups']>) {
  const members = Array.from({ length: size }, (): number[] => []);
  for (let row = 0; row < ids.length; row++) members[ids[row]].push(row);
  return members
    .flatMap((rows, id) => (rows.length >= LEVELS.fewestRows ? { id, rows: Uint32Array.from(rows) } : []))
    .sort((a, b) => b.rows.length - a.rows.length);
}

function centred(rows: Uint32Array, valueAt: (row: number) => number): Slope {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = valueAt(rows[i]);
  const mean = sum(values) / values.length;
  for (let i = 0; i < rows.length; i++) values[i] -= mean;
  return { rows, values };
}

function sumsOf({ rows, values }: Slope, residuals: Float64Array) {
  let [products, squaredProducts] = [0, 0];
  for (let i = 0; i < rows.length; i++) {
    const product = values[i] * residuals[rows[i]];
    products += product;
    squaredProducts += product * product;
  }
  return { products, squaredProducts, squares: squaresOf(values) };
}

/** A score test with White's variance, which a few large residuals can't pass alone. */
function testSlopes(slopes: readonly Slope[], residuals: Float64Array) {
  const sums = slopes
    .map((slope) => sumsOf(slope, residuals))
    .filter(({ squares }) => squares > Number.EPSILON);
  const statistic = sum(sums.map(({ products, squaredProducts }) => products ** 2 / squaredProducts));
  return {
    gain: sum(sums.map(({ products, squares }) => products ** 2 / squares)),
    isSignificant: statistic > chiSquaredQuantile(sums.length, SIGNIFICANCE),
  };
}

function removeSlope(slope: Slope, residuals: Float64Array): void {
  const { products, squares } = sumsOf(slope, residuals);
  if (squares <= Number.EPSILON) return;
  for (const [i, row] of slope.rows.entries()) residuals[row] -= (products / squares) * slope.values[i];
}
