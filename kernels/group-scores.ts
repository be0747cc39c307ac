// Reference implementation: groupSorted in shared/tasks/classification/ranking/groups.ts.
import { doubleAt } from './arrays';

const GROUP_BYTES = 3 * 8;

/** Both arrays are ascending. Gives the number of groups. */
export function groupSorted(
  positiveCount: i32,
  positives: usize,
  negativeCount: i32,
  negatives: usize,
  groups: usize,
): i32 {
  let group = groups - GROUP_BYTES;
  let previous = Number.NaN;
  let firstPositive = 0;
  let firstNegative = 0;
  // No branch: which side comes next can't be predicted.
  for (let p = 0, n = 0; p + n < positiveCount + negativeCount; ) {
    const isLower = i32(doubleAt(positives, p) < doubleAt(negatives, n));
    const isPositive = i32(n === negativeCount) | (i32(p < positiveCount) & isLower);
    const score = load<f64>(select(positives + (usize(p) << 3), negatives + (usize(n) << 3), isPositive));
    const isNew = score !== previous;
    group += usize(isNew) * GROUP_BYTES;
    firstPositive = select(p, firstPositive, isNew);
    firstNegative = select(n, firstNegative, isNew);
    p += isPositive;
    n += 1 - isPositive;
    store<f64>(group, score);
    store<f64>(group, p - firstPositive, 8);
    store<f64>(group, n - firstNegative, 16);
    previous = score;
  }
  return i32((group + GROUP_BYTES - groups) / GROUP_BYTES);
}
