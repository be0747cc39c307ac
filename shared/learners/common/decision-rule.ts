import { DEFAULT_THRESHOLD, type DecisionParams } from '../../tasks/classification/target.ts';

/**
 * What a classifier stores of its thresholds: `threshold` where two classes share one margin, and otherwise
 * `thresholds`. A pipeline's `threshold` speaks of the positive class, and a stored one of class 1.
 */
export function decisionRule(
  margins: number,
  { threshold, thresholds }: DecisionParams,
  positive: number,
): Pick<DecisionParams, 'threshold' | 'thresholds'> {
  if (threshold === undefined) {
    if (margins > 1) return thresholds ? { thresholds } : {};
    return { threshold: thresholds ? 1 / (1 + thresholds[0] / thresholds[1]) : DEFAULT_THRESHOLD };
  }
  // A tie goes to the negative class. Where that is class 1, the bar drops by the last bit.
  const bar = positive === 1 ? threshold : (1 - threshold) * (1 - Number.EPSILON / 2);
  return margins === 1 ? { threshold: bar } : { thresholds: [1 - bar, bar] };
}
