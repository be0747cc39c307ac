// The fits that are compared with Spark's: live in test/spark/logistic.test.ts, and as recorded in parity.test.ts.
import { expect } from 'vitest';
import { largestDifference, scoresOf, train } from './support.ts';
import { tabular, weighted, wordCounts } from './synthetic.ts';

const awkward = ([a, b, c, d, ...levels]) => [a * 1e12, b * 1e-9, c > 0 ? 1000 : 1000.01, d, 7, 0, ...levels];
const unevenScales = ([a, b, c, ...others]) => [a * 100, b / 10, c + 5, 7, ...others];

export const DATA = {
  plain: tabular(),
  weighted: weighted(tabular({ seed: 2 })),
  awkward: tabular({ seed: 3, reshape: awkward }),
  uneven: weighted(tabular({ seed: 4, reshape: unevenScales })),
  separable: tabular({ seed: 5, reshape: (cells, label) => [...cells, label * 10 + cells[2]] }),
  three: tabular({ seed: 6, classes: 3 }),
  threeAwkward: weighted(tabular({ seed: 7, classes: 3, reshape: awkward })),
  threeUneven: weighted(tabular({ seed: 8, classes: 3, reshape: unevenScales })),
  words: wordCounts({ size: 4096 }),
  threeWords: weighted(wordCounts({ classes: 3, size: 1024, vocabulary: 600, words: 15 })),
};

const PENALTIES = [
  {},
  { regParam: 0.05 },
  { regParam: 0.05, elasticNetParam: 0.4 },
  { regParam: 0.02, elasticNetParam: 1 },
];
const SWITCHES = [
  {},
  { fitIntercept: false },
  { standardization: false },
  { fitIntercept: false, standardization: false },
];
const casesOf = (data, ...paramSets) => paramSets.map((params) => ({ data, params }));
const grid = SWITCHES.flatMap((switches) =>
  PENALTIES.filter((penalty) => penalty.regParam || switches.standardization !== false).map((penalty) => ({
    ...penalty,
    ...switches,
  })),
);

export const CASES = [
  ...casesOf('uneven', ...grid),
  ...casesOf('threeUneven', ...grid.filter((_, i) => i % 3 !== 1)),
  ...casesOf(
    'plain',
    { threshold: 0.3 },
    { thresholds: [0.2, 0.6] },
    { family: 'multinomial', regParam: 0.1 },
  ),
  ...casesOf('weighted', { regParam: 5, elasticNetParam: 1 }, { maxIter: 0 }),
  ...casesOf('awkward', ...PENALTIES),
  ...casesOf('threeAwkward', PENALTIES[0], PENALTIES[2]),
  ...casesOf('separable', ...PENALTIES.slice(0, 3)),
  ...casesOf('three', { regParam: 0.01, thresholds: [0.5, 0.1, 0.4] }),
  ...casesOf('words', ...PENALTIES.slice(1), { regParam: 0.05, standardization: false, fitIntercept: false }),
  ...casesOf('threeWords', PENALTIES[1], PENALTIES[2]),
];

export const nameOf = ({ data, params }) => `${data} ${JSON.stringify(params)}`;

/** `spark.probability` and `spark.prediction` may cover only the first rows. */
export async function expectSparksFit({ data, params }, spark, options) {
  const training = await train(DATA[data], { maxIter: 1000, tol: 1e-12, ...params }, options);
  const { probability, prediction } = scoresOf(training, DATA[data]);
  expect(largestDifference(probability.slice(0, spark.probability.length), spark.probability)).toBeLessThan(
    1e-6,
  );
  expect(Array.from(prediction.slice(0, spark.prediction.length))).toEqual(spark.prediction);
  expect(training.objective).toBeLessThan(spark.objective + 1e-11);
  expect(training.objective).toBeGreaterThan(spark.objective - 1e-8);
  const { features, coefficients } = training.state;
  expect(coefficients.map((row) => features.filter((_, i) => row[i] !== 0))).toEqual(spark.nonZeros);
  expect(training.rounds > 0).toBe(options.sharded);
  return training;
}
