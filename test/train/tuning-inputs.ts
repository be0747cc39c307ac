import { churnRows, seededRandom, toCsv } from '../support/synthetic.ts';

/** Synthetic customers with a note whose words tell a little of the label, and a bill to predict. */
export function customerFiles(files = 2, rows = 120) {
  const file = (_, part) => {
    const random = seededRandom(100 + part);
    const word = (churned) => `w${Math.floor(12 * random()) + (churned === 'yes' ? 5 : 0)}`;
    const customers = churnRows(rows, part + 1).map((row) => ({
      ...row,
      note: [1, 2, 3].map(() => word(row.churned)).join(' '),
      bill: Math.round(10 * row.calls + (row.plan === 'pro' ? row.months : 0) + 20 * random()),
      weight: 1 + Math.floor(3 * random()),
    }));
    return [`part-${part}.csv`, toCsv(customers)];
  };
  return Object.fromEntries(Array.from({ length: files }, file));
}

export const textPipeline = ({ numFeatures = 4, minDocFreq = 0, regParam = 0, featuresCol } = {}) => ({
  label: 'churned',
  stages: [
    { Tokenizer: { inputCol: 'note', outputCol: 'words' } },
    { HashingTF: { inputCol: 'words', outputCol: 'counts', numFeatures } },
    { IDF: { inputCol: 'counts', outputCol: 'features', minDocFreq } },
    { LogisticRegression: { regParam, featuresCol } },
  ],
});
