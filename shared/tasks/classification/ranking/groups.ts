// Rows with equal scores form one group, and one point of the ROC curve.

import { copyBytes } from '../../../bytes.ts';
import { addressOf, FEWEST_KERNEL_ROWS, workspace } from '../../../engine/wasm/workspace.ts';
import { sum } from '../../../sum.ts';
import { sortedCopy } from './sort.ts';

/** The scores of one class and of the rest, in any order. */
export interface SplitScores {
  positives: Float64Array;
  negatives: Float64Array;
}

/** A score, its positives and its negatives for each group in turn, by ascending score. */
export type Groups = Float64Array;
export const GROUP_WIDTH = 3;

/** The kernels' memory is kept, so they take no more than this. */
const MOST_KERNEL_SCORES = 1_000_000;
const SORT_DIGITS = 2 ** 10;

const totalLength = (parts: readonly Float64Array[]) => sum(parts.map(({ length }) => length));

export function groupScores(parts: readonly SplitScores[]): Groups {
  const positives = parts.map((part) => part.positives);
  const negatives = parts.map((part) => part.negatives);
  const count = totalLength(positives) + totalLength(negatives);
  return count >= FEWEST_KERNEL_ROWS && count <= MOST_KERNEL_SCORES
    ? groupInWasm(positives, negatives)
    : groupSorted(sortedCopy(joined(positives)), sortedCopy(joined(negatives)));
}

export function groupInWasm(
  positiveParts: readonly Float64Array[],
  negativeParts: readonly Float64Array[],
): Groups {
  const { kernels, arrays } = workspace({
    positives: [Float64Array, totalLength(positiveParts)],
    negatives: [Float64Array, totalLength(negativeParts)],
    groups: [Float64Array, GROUP_WIDTH * totalLength([...positiveParts, ...negativeParts])],
    starts: [Int32Array, SORT_DIGITS],
  });
  const { positives, negatives, groups, starts } = arrays;
  const sides = [joinInto(positives, positiveParts), joinInto(negatives, negativeParts)];
  for (const side of sides) kernels.sortDoubles(side.length, ...[side, groups, starts].map(addressOf));
  const count = kernels.groupSorted(
    ...sides.flatMap((side) => [side.length, addressOf(side)]),
    addressOf(groups),
  );
  return groups.slice(0, GROUP_WIDTH * count);
}

export function groupSorted(positives: Float64Array, negatives: Float64Array): Groups {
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
  return parts.length === 1 ? parts[0] : joinInto(new Float64Array(totalLength(parts)), parts);
}

function joinInto(whole: Float64Array, parts: readonly Float64Array[]): Float64Array {
  let at = 0;
  for (const part of parts) {
    copyBytes(part, whole.subarray(at));
    at += part.length;
  }
  return whole;
}
