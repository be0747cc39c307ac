import type { Labels } from '../data/prepare/labels.ts';

export interface LabelMoments {
  rows: number;
  mean: number;
  /** The sum of squared distances from the mean. */
  squares: number;
  min: number;
  max: number;
}

/** Undefined where the labels are indices, or there are none. */
export function labelMoments(labels: Labels): LabelMoments | undefined {
  if (labels instanceof Int32Array || labels.length === 0) return undefined;
  const [origin] = labels;
  let [total, squares, min, max] = [0, 0, origin, origin];
  for (const label of labels) {
    total += label - origin;
    min = Math.min(min, label);
    max = Math.max(max, label);
  }
  const mean = origin + total / labels.length;
  for (const label of labels) squares += (label - mean) ** 2;
  return { rows: labels.length, mean, squares, min, max };
}

/** Chan's update. */
export function mergeLabelMoments(parts: readonly (LabelMoments | undefined)[]): LabelMoments | undefined {
  return parts.reduce((a, b) => {
    if (!a || !b) return a ?? b;
    const [rows, shift] = [a.rows + b.rows, b.mean - a.mean];
    return {
      rows,
      mean: a.mean + (shift * b.rows) / rows,
      squares: a.squares + b.squares + (shift * shift * a.rows * b.rows) / rows,
      min: Math.min(a.min, b.min),
      max: Math.max(a.max, b.max),
    };
  }, undefined);
}

/** The standard deviation, or 1 where there is none. */
export const labelScale = ({ rows, squares }: LabelMoments) => Math.sqrt(squares / rows) || 1;
