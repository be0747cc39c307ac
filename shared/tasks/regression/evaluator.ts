import type { EvaluationsByName, Evaluator } from '../task-training.ts';
import { evaluationOf } from './metrics.ts';
import type { Tally } from './tally.ts';
import { mergeTallies, tallyErrors } from './tally.ts';
import type { Quantity, QuantityScores } from './target.ts';

export const quantityEvaluator: Evaluator<Quantity, QuantityScores, Tally> = {
  tally: async ({ scores, labels }, { mean = 0 }) =>
    tallyErrors(scores.prediction, labels as Float64Array, mean),
  merge: async (parts) => mergeTallies(parts),
  async finish(sets, key, { work }) {
    const evaluations: EvaluationsByName = {};
    for (const [set, parts] of Object.entries(sets)) {
      const tally = mergeTallies(parts);
      if (tally.rows > 0) evaluations[set] = evaluationOf(tally);
    }
    return { evaluations: await work.put(`${key}/evaluations`, evaluations) };
  },
};
