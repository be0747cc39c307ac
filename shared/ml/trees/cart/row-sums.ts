// What each row adds to a node's sums.
import type { Labels } from '../../../data/prepare/labels.ts';
import type { Sums } from './impurity.ts';
import type { Rules } from './rules.ts';

export interface TreeRows {
  labels: Labels;
  weights?: Float64Array;
  /** How often each row is in the tree's sample. */
  copies: Uint8Array;
}

export interface RootSums {
  sums: Sums;
  /** Of the weighted squares of a quantity's labels. */
  squares: number;
}

/** Adding this and taking it away again rounds to the step. */
const shiftFor = (step: number) => 1.5 * 2 ** 52 * step;

/** Writes `stride` numbers a row, and gives their totals. */
export function fillRowSums(into: Float64Array, stride: number, rows: TreeRows, rules: Rules): RootSums {
  return (rules.classes > 0 ? fillClasses : fillQuantities)(into, stride, rows, rules);
}

function fillClasses(
  into: Float64Array,
  stride: number,
  { labels, weights, copies }: TreeRows,
  rules: Rules,
) {
  const { width, countAt } = rules.impurity;
  const shift = shiftFor(rules.grid.weightStep);
  const sums = new Float64Array(width);
  into.fill(0);
  for (let row = 0; row < labels.length; row++) {
    const weight = weights ? copies[row] * (weights[row] + shift - shift) : copies[row];
    into[row * stride + labels[row]] = weight;
    sums[labels[row]] += weight;
    if (countAt === undefined) continue;
    into[row * stride + countAt] = copies[row];
    sums[countAt] += copies[row];
  }
  return { sums, squares: 0 };
}

function fillQuantities(
  into: Float64Array,
  stride: number,
  { labels, weights, copies }: TreeRows,
  rules: Rules,
) {
  const { width } = rules.impurity;
  const { origin, weightStep, labelStep } = rules.grid;
  const weightShift = shiftFor(weightStep);
  const labelShift = shiftFor(labelStep);
  let totalWeight = 0;
  let total = 0;
  let count = 0;
  let squares = 0;
  for (let row = 0, at = 0; row < labels.length; row++, at += stride) {
    const own = weights ? weights[row] + weightShift - weightShift : 1;
    const label = labels[row] - origin;
    const weighted = copies[row] * (own * label + labelShift - labelShift);
    into[at] = copies[row] * own;
    into[at + 1] = weighted;
    if (width > 2) into[at + 2] = copies[row];
    if (width > 3) into[at + 3] = weighted * label;
    totalWeight += copies[row] * own;
    total += weighted;
    count += copies[row];
    squares += weighted * label;
  }
  return { sums: Float64Array.of(totalWeight, total, count, squares).slice(0, width), squares };
}

/** The impurity of a tree's rows before any split. */
export function rootImpurity({ sums, squares }: RootSums, { classes, impurity }: Rules): number {
  if (classes > 0) return impurity.of(sums);
  return sums[0] > 0 ? Math.max(0, squares / sums[0] - impurity.prediction(sums) ** 2) : 0;
}
