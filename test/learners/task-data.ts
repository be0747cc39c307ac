// Synthetic rows for the common checks, and for each task a label that its learners can fit.
import { seededRandom } from '../support/synthetic.ts';

/** From a row's signal, which lies around 0, and a uniform draw. */
const LABELS = {
  classification: (signal, draw) => (draw < 1 / (1 + Math.exp(-signal)) ? 'yes' : 'no'),
  // Above 0, and skewed.
  regression: (signal, draw) => Math.round(1000 * Math.exp(signal / 3) * (0.7 + 0.6 * draw ** 2)) / 10,
};

/** The label is `y`, and `w` is 1 or 2. */
export function taskRows(task, count, { seed = 1, label = LABELS[task] } = {}) {
  if (!label) throw new Error(`The common checks have no label for the task ${task}. Add one to LABELS.`);
  const random = seededRandom(seed);
  const rounded = (value) => Math.round(1000 * value) / 1000;
  return Array.from({ length: count }, () => {
    const [a, b, kind] = [4 * random() - 2, 100 + 30 * random(), Math.floor(3 * random())];
    const y = label(0.8 * a - 0.04 * (b - 115) + 0.5 * (kind - 1), random());
    return { a: rounded(a), b: rounded(b), kind: 'pqr'[kind], w: 1 + Math.floor(2 * random()), y };
  });
}
