// Rows with equal scores form one group, and one point of the ROC curve.

import { copyBytes } from '../../../bytes.ts';
import { sortedCopy } from '../../../ml/sort.ts';
import { sum } from '../../../sum.ts';

/** The scores of one class and of the rest, in any order. */
export interface SplitScores {
  positives: Float64Array;
  negatives: Float64Array;
}

/** A score, its positives and its negatives for each group in turn, by ascending score. */
export type Groups = Float64Array;
export const GROUP_WIDTH = 3;

export function groupScores(parts: readonly SplitScores[]): Groups {
  const positives = parts.map((part) => part.positives);
  const negatives = parts.map((part) => part.negatives);
  return groupSorted(sortedCopy(joined(positives)), sortedCopy(joined(negatives)));
}

function groupSorted(positives: Float64Array, negatives: Float64Array): Groups {
  const groups = new Float64Array(GROUP_WIDTH * (positives.length + negatives.length));
  let at = 0;
  for (let p = 0, n = 0; p < positives.length || n < negatives.length; at += GROUP_WIDTH) {
    const positiveIsNext = n === negatives.length || (p < positives.length && positives[p] < negatives[n]);
    const score = positiveIsNext ? positives[p] : negatives[n];
    const firstPositive = p;
    const firstNegative = n;
    while (p < positives.length && positives[p] === score) p++;
    while (n < negatives.length && negatives[n] === score) n++;
    groups[at] = score;
    groups[at + 1] = p - firstPositive;
    groups[at + 2] = n - firstNegative;
  }
  return groups.subarray(0, at);
}

export function mergeGroups(parts: readonly Groups[]): Groups {
  if (parts.length <= 1) return parts[0] ?? new Float64Array();
  const half = parts.length >> 1;
  const left = mergeGroups(parts.slice(0, half));
  const right = mergeGroups(parts.slice(half));
  const merged = new Float64Array(left.length + right.length);
  let at = 0;
  for (let l = 0, r = 0; l < left.length || r < right.length; at += GROUP_WIDTH) {
    const leftIsNext = r === right.length || (l < left.length && left[l] < right[r]);
    merged[at] = leftIsNext ? left[l] : right[r];
    if (l < left.length && left[l] === merged[at]) {
      merged[at + 1] += left[l + 1];
      merged[at + 2] += left[l + 2];
      l += GROUP_WIDTH;
    }
    if (r < right.length && right[r] === merged[at]) {
      merged[at + 1] += right[r + 1];
      merged[at + 2] += right[r + 2];
      r += GROUP_WIDTH;
    }
  }
  return merged.subarray(0, at);
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const whole = new Float64Array(sum(parts.map(({ length }) => length)));
  let at = 0;
  for (const part of parts) {
    copyBytes(part, whole.subarray(at));
    at += part.length;
  }
  return whole;
}
