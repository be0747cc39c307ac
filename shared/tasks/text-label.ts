// What to say of a label that was meant to be numbers, and is text.

import { quote } from '../errors.ts';
import type { LabelFacts } from './task-training.ts';

export interface NumbersAsText {
  /** Follows "the label". */
  cause: string;
  /** Follows "set". */
  fix: string;
}

/** Undefined unless most of its values are numbers. */
export function numbersAsText({ expression, train, test }: LabelFacts): NumbersAsText | undefined {
  if (!train.text || 2 * train.text.numbers <= train.rows) return undefined;
  const other = train.text.other ?? test.text?.other;
  const fix = `label: ${JSON.stringify(`try_cast(${expression} AS double)`)}`;
  return other === undefined
    ? { cause: 'holds numbers that are stored as text', fix }
    : { cause: `is text, because ${quote(other)} is no number`, fix: `${fix}, which leaves out such rows` };
}
