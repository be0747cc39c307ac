import type { Columns } from '../prediction.ts';
import type { Outputs } from '../task.ts';
import type { Quantity, QuantityScores } from './target.ts';

export function quantityOutputs(_target: Quantity, columns: Columns): Outputs<QuantityScores> {
  return {
    head: {},
    answer: ({ prediction }, row) => ({ prediction: prediction[row] }),
    scoresOf(answers) {
      const prediction = Float64Array.from(answers, (answer) => Number(answer.prediction));
      return { prediction, rawPrediction: prediction };
    },
    explained: () => ({ index: 0, head: {} }),
    names: [columns.prediction],
    columns: ({ prediction }) => [{ type: 'double', values: prediction }],
    values: ({ prediction }, row) => [prediction[row]],
  };
}
