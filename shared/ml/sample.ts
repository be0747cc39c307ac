// Samples and folds belong to the row, through its draw, so neither depends on how the rows are sharded.

import { concatLabels, takeLabels } from '../data/prepare/labels.ts';
import type { VectorColumn } from '../data/table/column.ts';
import { takeCodes, takeLists, takeValues } from '../data/table/take.ts';
import type { Examples, FeatureRows } from './examples.ts';
import { strataOf } from './examples.ts';

const DRAWS = 2 ** 32;

type WeightedExamples = Examples & { weights: Float64Array };

/** Folds read the low end of a draw and samples the high end, so a sample has all folds in equal parts. */
export function foldOf(draw: number, folds: number): number {
  return draw % folds;
}

/** For each stratum, the fraction to keep of it: about `rows` in all, shared as evenly as the strata allow. */
export function sampleFractions(strata: readonly number[], rows: number): number[] {
  let share = 0;
  let left = rows;
  for (const [i, count] of strata.toSorted((a, b) => a - b).entries()) {
    share = left / (strata.length - i);
    if (count > share) break;
    left -= count;
  }
  return strata.map((count) => (count > share ? share / count : 1));
}

/** Each kept row also carries the weight of those it stands for. */
export function drawSample(examples: Examples, fractions: readonly number[]): Examples {
  const bars = Float64Array.from(fractions, (fraction) => fraction * DRAWS);
  const kept = rowsBelow(bars, strataOf(examples), examples.draws);
  const sample = takeExamples(examples, kept);
  const strata = strataOf(sample);
  for (let row = 0; row < kept.length; row++) sample.weights[row] /= fractions[strata[row]];
  return sample;
}

function rowsBelow(bars: Float64Array, strata: Int32Array, draws: Uint32Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < draws.length; row++) if (draws[row] < bars[strata[row]]) rows.push(row);
  return rows;
}

export function takeExamples(examples: Examples, rows: readonly number[]): WeightedExamples {
  const taken = Uint32Array.from(rows);
  const weights = new Float64Array(rows.length);
  const draws = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    weights[i] = examples.weights?.[rows[i]] ?? 1;
    draws[i] = examples.draws[rows[i]];
  }
  return {
    features: takeVectors(examples.features, taken),
    labels: takeLabels(examples.labels, taken),
    baseMargins: examples.baseMargins && takeValues(examples.baseMargins, taken),
    weights,
    draws,
  };
}

function takeVectors(features: FeatureRows, rows: Uint32Array): VectorColumn {
  const { offsets, positions } = takeLists(features.offsets, rows);
  const values = new Float64Array(positions.length);
  for (let i = 0; i < positions.length; i++) values[i] = features.values[positions[i]];
  return { ...features, offsets, indices: takeCodes(features.indices, positions), values };
}

export function joinExamples(parts: readonly Examples[]): WeightedExamples {
  const labels = concatLabels(parts.map((part) => part.labels));
  const rows = labels.length;
  const weights = new Float64Array(rows).fill(1);
  const draws = new Uint32Array(rows);
  const baseMargins = parts[0].baseMargins && new Float64Array(rows);
  let at = 0;
  for (const part of parts) {
    if (part.weights) weights.set(part.weights, at);
    draws.set(part.draws, at);
    if (part.baseMargins) baseMargins?.set(part.baseMargins, at);
    at += part.labels.length;
  }
  return { features: concatVectors(parts.map((part) => part.features)), labels, weights, baseMargins, draws };
}

function concatVectors(parts: readonly FeatureRows[]): VectorColumn {
  const offsets = new Uint32Array(parts.reduce((rows, part) => rows + part.offsets.length - 1, 1));
  const indices = new Int32Array(parts.reduce((entries, part) => entries + part.indices.length, 0));
  const values = new Float64Array(indices.length);
  let row = 0;
  for (const part of parts) {
    const start = offsets[row];
    indices.set(part.indices, start);
    values.set(part.values, start);
    for (let i = 1; i < part.offsets.length; i++) offsets[++row] = start + part.offsets[i];
  }
  return { type: 'vector', size: parts[0].size, offsets, indices, values };
}
