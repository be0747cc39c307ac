// Standard errors and p-values of an unpenalized fit of one margin.

import { count } from '../../words.ts';
import { twoSidedP } from '../distributions.ts';
import { factorCholesky, solveLower } from '../linalg/cholesky.ts';
import { dot, submatrix } from '../linalg/vectors.ts';
import { totalWeight } from './feature-stats.ts';
import { MAX_HESSIAN_FEATURES } from './method.ts';
import type { Problem } from './problem.ts';
import { coefficientCount } from './space.ts';

/** A feature with less of its variance than this left by the others is taken to follow from them. */
const COLLINEAR = 1e-10;

export interface Estimate {
  /** Null for the intercept. */
  feature: number | null;
  coefficient: number;
  standardError: number;
  tValue: number;
  pValue: number;
}

/** The features in order and then the intercept, or why there are no estimates. */
export type Inference = { estimates: Estimate[]; dispersion: number; freedom: number } | { whyNot: string };

export interface InferenceRequest {
  /** Of the mean loss over standardized features, at the optimum. */
  hessian: Float64Array | undefined;
  /** On the original scale, where a margin of 1 in the solver is `unit`. */
  fitted: { features: number[]; coefficients: number[]; intercept: number };
  unit: number;
  /** The weighted squares from which the dispersion is estimated. Without them it is known to be 1. */
  squares?: number;
  /** As in Spark, those of weight 0 count too. */
  rows: number;
}

export function infer(
  problem: Problem,
  { hessian, fitted, unit, squares, rows }: InferenceRequest,
): Inference {
  const { space } = problem;
  if (problem.l1 || problem.l2.some((penalty) => penalty > 0)) return { whyNot: 'the fit is penalized' };
  if (problem.method !== 'newton')
    return { whyNot: `more than ${count(MAX_HESSIAN_FEATURES)} features are in use` };
  if (!hessian) return { whyNot: 'the fit stopped early' };
  // A constant feature has no coefficient to test.
  const slots = Array.from(space.features.keys()).filter((slot) => space.scales[slot] > 0);
  slots.sort((a, b) => space.features[a] - space.features[b]);
  const places = space.fitIntercept ? [...slots, space.scales.length] : slots;
  const freedom = rows - places.length;
  if (freedom <= 0) return { whyNot: 'there are no more rows than coefficients' };
  const factor = factorOf(submatrix(hessian, coefficientCount(space), places), places.length);
  if (!factor) return { whyNot: 'some features follow from the others' };

  const dispersion = squares === undefined ? 1 : squares / freedom;
  if (!(dispersion > 0)) return { whyNot: 'the fit is exact' };
  const coefficients = new Map(fitted.features.map((feature, at) => [feature, fitted.coefficients[at]]));
  /** Of the combination of the standardized coefficients that has these weights. */
  const estimate = (feature: number | null, coefficient: number, weights: Float64Array): Estimate => {
    const solved = solveLower(factor, weights);
    const standardError = unit * Math.sqrt((dispersion * dot(solved, solved)) / totalWeight(problem));
    const tValue = coefficient / standardError;
    return {
      feature,
      coefficient,
      standardError,
      tValue,
      pValue: twoSidedP(tValue, squares === undefined ? Infinity : freedom),
    };
  };
  const estimates = slots.map((slot, at) => {
    const weights = new Float64Array(places.length);
    weights[at] = space.scales[slot];
    return estimate(space.features[slot], coefficients.get(space.features[slot]) ?? 0, weights);
  });
  if (space.fitIntercept) {
    const centring = slots.map((slot) => -(space.means[slot] + space.shifts[slot]) * space.scales[slot]);
    estimates.push(estimate(null, fitted.intercept, Float64Array.from([...centring, 1])));
  }
  return { estimates, dispersion: dispersion * unit ** 2, freedom };
}

function factorOf(matrix: Float64Array, size: number): Float64Array | undefined {
  const diagonal = Array.from({ length: size }, (_, i) => matrix[i * size + i]);
  const isRegular =
    factorCholesky(matrix, size) &&
    diagonal.every((whole, i) => matrix[i * size + i] ** 2 > COLLINEAR * whole);
  return isRegular ? matrix : undefined;
}
