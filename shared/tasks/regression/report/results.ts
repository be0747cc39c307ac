import { shorten } from '../../../html/text.ts';
import type { Results } from '../../task-report.ts';
import type { QuantityEvaluation } from '../evaluation.ts';
import type { Residuals } from '../inspect.ts';
import type { Quantity } from '../target.ts';

export type QuantityResults = Results<Quantity, QuantityEvaluation, Residuals>;

const LABEL_CHARACTERS = 28;

/** For an axis or a heading. */
export function labelTitle({ label = 'label' }: QuantityResults): string {
  return shorten(label.replace(/^`([^`]*)`$/, '$1'), LABEL_CHARACTERS);
}
