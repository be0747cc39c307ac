// Which labels are quantities, and how they are encoded.

import { mix } from '../../data/prepare/draw.ts';
import type { Labels } from '../../data/prepare/labels.ts';
import type { ScalarColumn, ScalarType } from '../../data/table/column.ts';
import { rowCount } from '../../data/table/column.ts';
import { firstNonFinite } from '../../data/table/finite.ts';
import { UserError } from '../../errors.ts';
import type { LabelFacts } from '../task-training.ts';
import type { Quantity } from './target.ts';

const QUANTITY_TYPES: ScalarType[] = ['int', 'long', 'float', 'double'];
const MOST_VALUES_OF_CLASSES = 20;

export function isQuantity({ type, isNamedAsCode, train, test, hasTestFiles }: LabelFacts): boolean {
  if (!QUANTITY_TYPES.includes(type) || isNamedAsCode) return false;
  // Both sides of a split count, so that its seed can't change the task.
  const sides = hasTestFiles ? [train] : [train, test];
  if (sides.some(({ counts }) => !counts)) return true;
  const values = new Set(sides.flatMap(({ counts = [] }) => [...counts].map(([value]) => Number(value))));
  return values.size > MOST_VALUES_OF_CLASSES && !areIndices([...values]);
}

function areIndices(values: number[]): boolean {
  const first = Math.min(...values);
  return (
    (first === 0 || first === 1) &&
    values.every((value) => Number.isInteger(value) && value < first + values.length)
  );
}

export function quantityOf({ train: { numbers } }: LabelFacts): Quantity {
  if (!numbers) throw new UserError('bad-label', 'Regression needs a label that is a number.');
  return { task: 'regression', mean: numbers.mean };
}

export function encodeQuantities(label: ScalarColumn): Float64Array {
  if (label.type === 'string') return new Float64Array(rowCount(label)).fill(Number.NaN);
  const { values, nulls } = label;
  if (!nulls && firstNonFinite(values) < 0) return values;
  return values.map((value, row) => (nulls?.[row] || !Number.isFinite(value) ? Number.NaN : value));
}

/** Hashes, in single precision since that is all that some formats keep. Versions store them with their rows. */
export function quantityCodes(labels: Labels): Int32Array {
  // Adding 0 makes one value of 0 and −0.
  return new Int32Array(Float32Array.from(labels, (label) => label + 0).buffer).map(
    (bits) => mix(bits) >>> 24,
  );
}
