// Whether a label is a quantity, where the pipeline does not say.

import type { LabelValue } from '../../data/prepare/labels.ts';
import { isQuantityType } from '../../data/prepare/labels.ts';
import { LIMITS } from '../../limits.ts';
import { count } from '../../words.ts';
import type { Claim, LabelFacts } from '../task-training.ts';
import { numbersAsText } from '../text-label.ts';

const MOST_VALUES_OF_CLASSES = 20;
const AS_QUANTITY = 'To predict a quantity, set task: regression';

export function claimLabel(label: LabelFacts): Claim {
  const values = valuesOf(label);
  if (values && values.length <= MOST_VALUES_OF_CLASSES) return { isClaimed: false };
  const size = values ? `${count(values.length)} values` : `more than ${count(LIMITS.labelValues)} values`;
  const declined = (why: string, otherwise = `${AS_QUANTITY}.`) => ({ isClaimed: false, why, otherwise });
  if (!isQuantityType(label.type)) {
    const text = numbersAsText(label);
    return text
      ? declined(text.cause, `${AS_QUANTITY} and ${text.fix}.`)
      : { isClaimed: false, why: `is not a number: each of its ${size} is a class` };
  }
  if (label.isNamedAsCode) return declined(`is named like a code: each of its ${size} is a class`);
  if (values && areIndices(values.map(Number)))
    return declined(`is whole numbers without a gap: each of its ${size} is a class`);
  return {
    isClaimed: true,
    why: `is a number with ${size}`,
    otherwise: values && 'To predict them as classes, set task: classification.',
  };
}

/** Undefined beyond the limit. Both sides of a split count, so that its seed can't change the task. */
function valuesOf({ train, test, hasTestFiles }: LabelFacts): LabelValue[] | undefined {
  const tested = hasTestFiles ? [] : test.counts?.keys();
  if (!train.counts || !tested) return undefined;
  const values = [...new Set([...train.counts.keys(), ...tested])];
  return values.length > LIMITS.labelValues ? undefined : values;
}

function areIndices(values: number[]): boolean {
  const first = Math.min(...values);
  return (
    (first === 0 || first === 1) &&
    values.every((value) => Number.isInteger(value) && value < first + values.length)
  );
}
