import { labelIndices } from '../../data/prepare/label-stats.ts';
import type { TaskTraining } from '../task-training.ts';
import { classesOf, inIndexerOrder, unseenClassWarnings } from './classes.ts';
import { classComparer } from './compare.ts';
import { isCurved } from './curvature.ts';
import type { ClassEvaluation } from './evaluation.ts';
import { classEvaluator } from './evaluator.ts';
import { classCriterion } from './held-out.ts';
import type { Classes, ClassScores } from './target.ts';
import { classWarnings } from './warnings.ts';

export const training: TaskTraining<Classes, ClassScores, ClassEvaluation> = {
  targetOf: classesOf,
  settleTarget: inIndexerOrder,
  encode: (label, { classes }) => labelIndices(label, classes),
  labelCodes: (labels: Int32Array) => labels,
  isCurved,
  criterion: classCriterion,

  response: ({ probability }) => probability,
  evaluator: classEvaluator,
  warnings: classWarnings,
  labelWarnings: unseenClassWarnings,
  unusableLabel: "missing, unreadable or none of the model's classes",
  comparer: classComparer,
};
