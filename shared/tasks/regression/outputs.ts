import type { Columns } from '../prediction.ts';
import type { Outputs } from '../task.ts';
import { boundsAt, calibratedAt } from './intervals/bounds.ts';
import type { Quantity, QuantityScores } from './target.ts';

export function quantityOutputs(target: Quantity, columns: Columns): Outputs<QuantityScores> {
  const arraysOf = ({ prediction, interval }: QuantityScores) =>
    interval ? [prediction, interval.low, interval.high] : [prediction];
  return {
    head: {},
    answer: ({ prediction, interval }, row) =>
      interval
        ? { prediction: prediction[row], interval: [interval.low[row], interval.high[row]] }
        : { prediction: prediction[row] },
    scoresOf(answers) {
      const prediction = Float64Array.from(answers, (answer) => Number(answer.prediction));
      const ends = (end: 0 | 1) => Float64Array.from(answers, ({ interval }) => (interval as number[])[end]);
      const interval = answers[0]?.interval ? { low: ends(0), high: ends(1) } : undefined;
      return { prediction, rawPrediction: prediction, interval };
    },
    explained: () => ({ index: 0, head: {} }),
    names: [columns.prediction],
    columns: (scores) => arraysOf(scores).map((values) => ({ type: 'double', values })),
    values: (scores, row) => arraysOf(scores).map((values) => values[row]),
    intervals: {
      names: [`${columns.prediction}_low`, `${columns.prediction}_high`],
      check: (level) => void calibratedAt(target, level),
      add: (scores, features, level) => ({
        ...scores,
        interval: boundsAt(target, level, scores.prediction, features),
      }),
    },
  };
}
