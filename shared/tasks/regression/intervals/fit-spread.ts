// Learns where errors are large: first by the prediction, and then by any feature that tells more.

import { countBelow, quantile } from '../../../data/profile/distribution.ts';
import { scatteredRows } from '../../../data/profile/sample.ts';
import type { FeatureRows } from '../../../ml/examples.ts';
import { sum } from '../../../sum.ts';
import { winsorize } from '../correlation.ts';
import type { Spreads } from './bounds.ts';
import { spreadsOf } from './bounds.ts';
import type { Knot, Split, Spread } from './calibration.ts';

const KNOTS = { most: 20, fewestRows: 80 };
/** The share of the residuals that lies beyond a knot's spread on each side. */
const TAIL = 0.05;
/** Neither side is narrower than this share of both, nor a knot than this share of the mean knot. */
const NARROWEST = { side: 0.1, knot: 0.001 };
const SPLITS = { most: 12, features: 128, bins: 8, probedRows: 256, fewestRows: 30 };
/** In log-likelihood. The best of a thousand splits that tell nothing gains about half as much. */
const SMALLEST_GAIN = 12;
/** Equal splits, as on the two values of a category, are told apart by their order and not by rounding. */
const TIE = 1e-6;
const MOST_FACTOR = 10;

export interface Fitted {
  predictions: Float64Array;
  labels: Float64Array;
  features: FeatureRows;
}

/** Takes at least one row. */
export function fitSpread(rows: Fitted): Spread {
  const knots = fitKnots(rows);
  const scores = scoresOf(rows, spreadsOf({ knots, splits: [] }, rows.predictions, rows.features));
  return { knots, splits: fitSplits(winsorize(scores), rows.features) };
}

/** Each residual's size, in spreads. */
export function scoresOf({ predictions, labels }: Fitted, { below, above }: Spreads): Float64Array {
  return labels.map((label, row) => {
    const residual = label - predictions[row];
    return Math.min(Number.MAX_VALUE, residual < 0 ? -residual / below[row] : residual / above[row]);
  });
}

function fitKnots({ predictions, labels }: Fitted): Knot[] {
  const order = Array.from(predictions.keys()).sort((a, b) => predictions[a] - predictions[b]);
  const size = Math.max(KNOTS.fewestRows, Math.floor(order.length / KNOTS.most));
  const knots: Knot[] = [];
  for (let start = 0, end = 0; start < order.length; start = end) {
    end = start + size;
    while (end < order.length && predictions[order[end]] === predictions[order[end - 1]]) end++;
    if (order.length - end < size) end = order.length;
    const residuals = Float64Array.from(
      order.slice(start, end),
      (row) => labels[row] - predictions[row],
    ).sort();
    const [below, above] = [-quantile(residuals, TAIL), quantile(residuals, 1 - TAIL)];
    knots.push({ prediction: predictions[order[(start + end) >>> 1]], below, above });
  }
  const widthOf = ({ below, above }: Knot) => Math.max(0, below) + Math.max(0, above);
  // An exact fit says nothing of where errors are larger, and any one spread will do.
  const narrowest = NARROWEST.knot * (sum(knots.map(widthOf)) / knots.length) || 1;
  return knots.map((knot) => {
    const floor = Math.max(narrowest, NARROWEST.side * widthOf(knot));
    return { ...knot, below: Math.max(floor, knot.below), above: Math.max(floor, knot.above) };
  });
}

interface BinnedFeature {
  feature: number;
  /** The highest value of each bin but the last. */
  thresholds: number[];
  bins: Uint8Array;
}

/** Boosts stumps under the likelihood of scores that are exponentially distributed. */
function fitSplits(given: Float64Array, features: FeatureRows): Split[] {
  const scores = given.slice();
  const binned = binFeatures(features);
  const splits: Split[] = [];
  while (splits.length < SPLITS.most) {
    const best = binned
      .flatMap((feature) => splitsOf(feature, scores))
      .reduce<Candidate | undefined>(
        (a, b) => (b.gain > (a?.gain ?? SMALLEST_GAIN) + TIE ? b : a),
        undefined,
      );
    if (!best) break;
    const { on, bin, factors } = best;
    for (let row = 0; row < scores.length; row++) scores[row] /= factors[Number(on.bins[row] > bin)];
    splits.push({ feature: on.feature, threshold: on.thresholds[bin], factors });
  }
  return splits;
}

interface Candidate extends Pick<Split, 'factors'> {
  on: BinnedFeature;
  bin: number;
  gain: number;
}

function splitsOf(on: BinnedFeature, scores: Float64Array): Candidate[] {
  const [counts, totals] = [new Float64Array(SPLITS.bins), new Float64Array(SPLITS.bins)];
  for (let row = 0; row < scores.length; row++) {
    counts[on.bins[row]]++;
    totals[on.bins[row]] += scores[row];
  }
  const mean = sum(totals) / scores.length;
  return on.thresholds.flatMap((_, bin): Candidate[] => {
    const sides = [[0, bin + 1], [bin + 1]].map((range) => {
      const [rows, total] = [counts, totals].map((all) => sum(all.subarray(...range)));
      const factor = Math.min(MOST_FACTOR, Math.max(1 / MOST_FACTOR, total / rows / mean));
      return { rows, factor, gain: (total / mean) * (1 - 1 / factor) - rows * Math.log(factor) };
    });
    if (sides.some(({ rows }) => rows < SPLITS.fewestRows)) return [];
    return [{ on, bin, factors: [sides[0].factor, sides[1].factor], gain: sides[0].gain + sides[1].gain }];
  });
}

/** The features that most rows have. */
function binFeatures({ offsets, indices, values }: FeatureRows): BinnedFeature[] {
  const rows = offsets.length - 1;
  const counts = new Map<number, number>();
  for (let at = offsets[0]; at < offsets[rows]; at++)
    counts.set(indices[at], (counts.get(indices[at]) ?? 0) + 1);
  const columns = new Map(
    [...counts]
      .filter(([, count]) => count >= SPLITS.fewestRows)
      .sort((a, b) => b[1] - a[1] || a[0] - b[0])
      .slice(0, SPLITS.features)
      .map(([feature]) => [feature, new Float64Array(rows)]),
  );
  for (let row = 0; row < rows; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const column = columns.get(indices[at]);
      if (column) column[row] = values[at];
    }
  }
  const probed = scatteredRows(rows, SPLITS.probedRows);
  return Array.from(columns, ([feature, column]) => {
    const sorted = Float64Array.from(probed, (row) => column[row]).sort();
    const cuts = Array.from(
      { length: SPLITS.bins - 1 },
      (_, bin) => sorted[Math.floor(((bin + 1) * sorted.length) / SPLITS.bins)],
    );
    const thresholds = [...new Set(cuts)];
    const bins = new Uint8Array(rows).map((_, row) => countBelow(thresholds, column[row]));
    return { feature, thresholds, bins };
  });
}
