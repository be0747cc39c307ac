import type { TaskTraining } from '../task-training.ts';
import { claimLabel } from './claim.ts';
import { quantityComparer } from './compare.ts';
import { isCurved } from './curvature.ts';
import type { QuantityEvaluation } from './evaluation.ts';
import { quantityEvaluator } from './evaluator.ts';
import { quantityCriterion } from './held-out.ts';
import type { Residuals } from './inspect.ts';
import { inspectResiduals } from './inspect.ts';
import { findInteractions } from './interactions.ts';
import { encodeQuantities, quantityCodes, quantityOf, refuseIndexedLabel } from './label.ts';
import type { Quantity, QuantityScores } from './target.ts';
import { quantityWarnings } from './warnings.ts';

export const training: TaskTraining<Quantity, QuantityScores, QuantityEvaluation, Residuals> = {
  claim: claimLabel,
  targetOf: quantityOf,
  settleTarget: refuseIndexedLabel,
  encode: encodeQuantities,
  labelCodes: quantityCodes,
  isCurved,
  findInteractions,
  criterion: quantityCriterion,

  response: ({ prediction }) => prediction,
  evaluator: quantityEvaluator,
  inspect: inspectResiduals,
  warnings: quantityWarnings,
  labelWarnings: () => [],
  unusableLabel: 'missing or not a finite number',
  comparer: quantityComparer,
};
