// From the label to a quantity.

import { mix } from '../../data/prepare/draw.ts';
import type { Labels } from '../../data/prepare/labels.ts';
import { includesName } from '../../data/prepare/lineage.ts';
import type { ScalarColumn } from '../../data/table/column.ts';
import { rowCount } from '../../data/table/column.ts';
import { firstNonFinite } from '../../data/table/finite.ts';
import { quote, UserError } from '../../errors.ts';
import { stageColumns } from '../../stages/columns.ts';
import type { FittedStage } from '../../stages/stage.ts';
import type { LabelFacts } from '../task-training.ts';
import { numbersAsText } from '../text-label.ts';
import type { Quantity } from './target.ts';

/** Sums of squares stay finite within this size. */
const LARGEST = 1e100;
/** From here on, single precision can't tell whole numbers apart. */
const LARGEST_SINGLE = 2 ** 24;
const AS_NUMBER: Partial<Record<LabelFacts['type'], string>> = {
  date: 'unix_date',
  timestamp: 'unix_seconds',
};

export function quantityOf(label: LabelFacts): Quantity {
  const { expression, type, train, test } = label;
  const name = `The label ${quote(expression)}`;
  if (AS_NUMBER[type]) {
    const message = `${name} is a ${type}, and regression needs a number. Predict a duration, or set label: ${JSON.stringify(`${AS_NUMBER[type]}(${expression})`)}.`;
    throw new UserError('bad-label', message);
  }
  if (!train.numbers) {
    const text = numbersAsText(label);
    const message = text
      ? `${name} ${text.cause}. Regression needs numbers: set ${text.fix}.`
      : `${name} is text, such as ${quote(train.text?.other ?? '')}, and regression needs a number. Choose another label, or predict classes with task: classification or a classifier.`;
    throw new UserError('bad-label', message);
  }
  const { mean, min, max } = train.numbers;
  if (min === max) {
    const message = `Every training row has the label ${min}, so there is nothing to predict. Check the label and the filters, or add data.`;
    throw new UserError('constant-label', message);
  }
  const wild = [min, max, test.numbers?.min ?? 0, test.numbers?.max ?? 0].find(
    (value) => Math.abs(value) > LARGEST,
  );
  if (wild !== undefined) {
    const message = `${name} has the value ${wild}, which is too large to compute with. Filter out such rows, or scale the label.`;
    throw new UserError('bad-label', message);
  }
  return { task: 'regression', mean, min };
}

/** Spark would fit the indices. The label here is the indexer's input, and to fit that would be another model. */
export function refuseIndexedLabel(
  target: Quantity,
  stages: readonly FittedStage[],
  labelCol: string,
): Quantity {
  if (
    !stages.some(
      (stage) => stage.type === 'StringIndexer' && includesName(stageColumns(stage).writes, labelCol),
    )
  )
    return target;
  const message = `A StringIndexer makes the label ${quote(labelCol)}, but its indices are no quantity. Remove it and name the number as label, or use a classifier.`;
  throw new UserError('bad-label', message);
}

export function encodeQuantities(label: ScalarColumn): Float64Array {
  if (label.type === 'string') return new Float64Array(rowCount(label)).fill(Number.NaN);
  const { values, nulls } = label;
  if (!nulls && firstNonFinite(values) < 0) return values;
  return values.map((value, row) => (nulls?.[row] || !Number.isFinite(value) ? Number.NaN : value));
}

/** Hashes. Versions store them with their rows. */
export function quantityCodes(labels: Labels): Int32Array {
  // Single precision is all that some formats keep, but it makes one value of large, close ones. Adding 0 turns -0 into 0.
  const rounded = Float64Array.from(
    labels,
    (label) => (Math.abs(label) < LARGEST_SINGLE ? Math.fround(label) : label) + 0,
  );
  const words = new Int32Array(rounded.buffer);
  return Int32Array.from(rounded, (_, row) => mix(words[2 * row] ^ mix(words[2 * row + 1])) >>> 24);
}
