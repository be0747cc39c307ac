// Weighs candidates by their margins on held-out rows: blend = prior + Σ weight × (candidate − prior), no weight below 0.

import { sum } from '../../sum.ts';

/**
 * The precisions of two weak beliefs, which count only on small tables: that the weights add up to 1, and that they
 * are equal. Their sum is otherwise free, since candidates that know different things add up, and shrunken ones stretch.
 */
const PRECISION = { ofSum: 16, ofEach: 2 };
const NEWTON = { steps: 20, halvings: 20, tolerance: 1e-5 };
const SWEEPS = { most: 50_000, tolerance: 1e-10 };

/** Gives a row's loss, and writes its gradient and curvature by each margin. */
type RowLoss = (
  margins: Float64Array,
  label: number,
  gradient: Float64Array,
  curvature: Float64Array,
) => number;

const squaredLoss: RowLoss = (margins, label, gradient, curvature) => {
  gradient[0] = margins[0] - label;
  curvature[0] = 1;
  return gradient[0] ** 2 / 2;
};

const binomialLoss: RowLoss = (margins, label, gradient, curvature) => {
  const probability = 1 / (1 + Math.exp(-margins[0]));
  gradient[0] = probability - label;
  curvature[0] = probability * (1 - probability);
  const against = label === 1 ? -margins[0] : margins[0];
  return Math.max(0, against) + Math.log1p(Math.exp(-Math.abs(against)));
};

/** Its Hessian is diag(p) − p pᵀ, and `curvature` is p. */
const softmaxLoss: RowLoss = (margins, label, gradient, curvature) => {
  let [largest, total] = [-Infinity, 0];
  for (let k = 0; k < margins.length; k++) largest = Math.max(largest, margins[k]);
  for (let k = 0; k < margins.length; k++) {
    curvature[k] = Math.exp(margins[k] - largest);
    total += curvature[k];
  }
  for (let k = 0; k < margins.length; k++) {
    curvature[k] /= total;
    gradient[k] = curvature[k] - Number(k === label);
  }
  return largest + Math.log(total) - margins[label];
};

export interface HeldOut {
  /** Indices of classes, or quantities. */
  labels: Int32Array | Float64Array;
  weights: Float64Array;
  /** The margins of a model without features. */
  prior: readonly number[];
  /** Each one's margins less the prior, row-major. */
  candidates: readonly Float64Array[];
}

/** Row-major. */
export function blendedMargins({ prior, candidates }: HeldOut, blend: readonly number[]): Float64Array {
  const margins = new Float64Array(candidates[0].length);
  for (let at = 0; at < margins.length; at++) margins[at] = prior[at % prior.length];
  for (const [c, own] of candidates.entries())
    if (blend[c] !== 0) for (let at = 0; at < margins.length; at++) margins[at] += blend[c] * own[at];
  return margins;
}

/** Each row's weighted loss, and the derivatives of their sum by the weights of the candidates in `among`. */
function evaluate(rows: HeldOut, blend: readonly number[], among: readonly number[] = []) {
  const { labels, weights, prior } = rows;
  const width = prior.length;
  const lossOf = labels instanceof Float64Array ? squaredLoss : width === 1 ? binomialLoss : softmaxLoss;
  const candidates = among.map((c) => rows.candidates[c]);
  const blended = blendedMargins(rows, blend);
  const [margins, byMargin, curvature] = [0, 1, 2].map(() => new Float64Array(width));
  const [gradient, means] = [0, 1].map(() => new Float64Array(among.length));
  const hessian = among.map(() => new Float64Array(among.length));
  const losses = new Float64Array(labels.length);
  for (let row = 0; row < labels.length; row++) {
    const first = row * width;
    const weight = weights[row];
    for (let k = 0; k < width; k++) margins[k] = blended[first + k];
    losses[row] = weight * lossOf(margins, labels[row], byMargin, curvature);
    for (let c = 0; c < among.length; c++) {
      const own = candidates[c];
      means[c] = 0;
      for (let k = 0; k < width; k++) {
        gradient[c] += weight * byMargin[k] * own[first + k];
        if (width > 1) means[c] += curvature[k] * own[first + k];
      }
      for (let d = 0; d <= c; d++) {
        let product = -means[c] * means[d];
        for (let k = 0; k < width; k++) product += curvature[k] * own[first + k] * candidates[d][first + k];
        hessian[c][d] += weight * product;
        hessian[d][c] = hessian[c][d];
      }
    }
  }
  return { losses, gradient, hessian };
}

export const rowLosses = (rows: HeldOut, blend: readonly number[]) => evaluate(rows, blend).losses;

/** The weights with the least loss, by Newton's method. Those that are not `among` the candidates are 0. */
export function bestWeights(rows: HeldOut, among: readonly number[]): number[] {
  const even = 1 / among.length;
  const whole = (point: readonly number[]) => rows.candidates.map((_, c) => point[among.indexOf(c)] ?? 0);
  const unit = likelihoodUnit(rows, whole(among.map(() => even)));
  const at = (point: number[]) => {
    const { losses, gradient, hessian } = evaluate(rows, whole(point), among);
    const excess = sum(point) - 1;
    const spread = sum(point.map((weight) => (weight - even) ** 2));
    return {
      point,
      value: sum(losses) / unit + (PRECISION.ofSum * excess ** 2 + PRECISION.ofEach * spread) / 2,
      gradient: point.map(
        (weight, c) => gradient[c] / unit + PRECISION.ofSum * excess + PRECISION.ofEach * (weight - even),
      ),
      hessian: hessian.map((row, c) =>
        row.map((entry, d) => entry / unit + PRECISION.ofSum + (c === d ? PRECISION.ofEach : 0)),
      ),
    };
  };

  let best = at(among.map(() => even));
  for (let step = 0; step < NEWTON.steps; step++) {
    let direction = newtonStep(best);
    if (direction.every((change) => Math.abs(change) < NEWTON.tolerance)) break;
    const ahead = () => at(best.point.map((weight, c) => weight + direction[c]));
    let next = ahead();
    for (let halving = 0; halving < NEWTON.halvings && !(next.value < best.value); halving++) {
      direction = direction.map((change) => change / 2);
      next = ahead();
    }
    if (!(next.value < best.value)) break;
    best = next;
  }
  return whole(best.point);
}

/** The loss that counts as much as 1 in the log likelihood of rows that weigh 1. */
function likelihoodUnit(rows: HeldOut, blend: readonly number[]): number {
  const { labels, weights } = rows;
  const isQuantity = labels instanceof Float64Array;
  return (isQuantity ? 2 * sum(rowLosses(rows, blend)) : sum(weights)) / labels.length || 1;
}

/** To the least of the quadratic where no weight is below 0, by coordinate descent. */
function newtonStep({
  point,
  gradient,
  hessian,
}: {
  point: number[];
  gradient: number[];
  hessian: Float64Array[];
}): number[] {
  const step = point.map(() => 0);
  for (let sweep = 0, moved = Infinity; sweep < SWEEPS.most && moved > SWEEPS.tolerance; sweep++) {
    moved = 0;
    for (let c = 0; c < step.length; c++) {
      let slope = gradient[c];
      for (let d = 0; d < step.length; d++) slope += hessian[c][d] * step[d];
      const next = Math.max(-point[c], step[c] - slope / hessian[c][c]);
      moved += Math.abs(next - step[c]);
      step[c] = next;
    }
  }
  return step;
}
