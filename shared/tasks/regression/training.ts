import type { TaskTraining } from '../task-training.ts';
import { quantityComparer } from './compare.ts';
import { isCurved } from './curvature.ts';
import type { QuantityEvaluation } from './evaluation.ts';
import { quantityEvaluator } from './evaluator.ts';
import { quantityCriterion } from './held-out.ts';
import { encodeQuantities, isQuantity, quantityCodes, quantityOf } from './label.ts';
import type { Quantity, QuantityScores } from './target.ts';

export const training: TaskTraining<Quantity, QuantityScores, QuantityEvaluation> = {
  claims: isQuantity,
  targetOf: quantityOf,
  encode: encodeQuantities,
  labelCodes: quantityCodes,
  isCurved,
  criterion: quantityCriterion,

  evaluator: quantityEvaluator,
  warnings: () => [],
  labelWarnings: () => [],
  unusableLabel: 'missing or not a finite number',
  comparer: quantityComparer,
};
