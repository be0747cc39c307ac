// Synthetic rows that a model can memorise: a weak signal in `score`, and words that mean nothing.
import { seededRandom } from '../../support/synthetic.ts';

export function noteRows(count, seed = 1) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(limit * random());
  return Array.from({ length: count }, () => {
    const score = (below(4001) - 2000) / 1000;
    return {
      score,
      amount: below(100_000) / 100,
      note: Array.from({ length: 4 }, () => `w${below(5000)}`).join(' '),
      late: random() < 1 / (1 + Math.exp(-1.2 * score)) ? 'yes' : 'no',
      coin: random() < 0.5 ? 'heads' : 'tails',
    };
  });
}

/** Every twentieth label and every tenth amount differ. */
export const corrected = (rows) =>
  rows.map((row, at) => ({
    ...row,
    amount: at % 10 === 0 ? row.amount + 1 : row.amount,
    late: (at % 20 === 1) === (row.late === 'yes') ? 'no' : 'yes',
  }));

export const notePipeline = ({
  label = 'late',
  numbers = 'score, amount',
  hashes = 4096,
  more = '',
} = {}) => `label: ${label}
stages:
  - Tokenizer: { inputCol: note, outputCol: words }
  - HashingTF: { inputCol: words, outputCol: counts, numFeatures: ${hashes} }
  - VectorAssembler: { inputCols: [${numbers}, counts], outputCol: features }
  - LogisticRegression: { regParam: 0.001, standardization: false }
${more}`;
