// Synthetic rows for Spark's trees, as `{ label, weight?, values }`.
import { seededRandom } from '../../../support/synthetic.ts';

const rounded = (value) => Math.round(1000 * value) / 1000;

const FEATURES = {
  /** Numbers, one of them often 0, one with few values, a copy of that, a constant, and four kinds of category. */
  mixed: {
    arities: { 6: 2, 7: 4, 8: 5, 9: 12 },
    draw(random) {
      const whole = (count) => Math.floor(count * random());
      const [a, b, few] = [rounded(4 * random() - 2), rounded(100 + 30 * random()), whole(6)];
      const often = random() < 0.6 ? 0 : rounded(10 * random() - 3);
      const [flag, four, five, twelve] = [whole(2), whole(4), whole(5), Math.floor(12 * random() ** 2)];
      const byCategory = [0.8, -0.5, 0.9, -1][four] + 0.4 * Math.cos(2 * five) + Math.sin(5 * twelve);
      const signal = a * (1 - 1.5 * flag) + 0.05 * (b - 115) + 0.2 * often - 0.2 * few + byCategory;
      return { values: [a, b, often, few, few, 7, flag, four, five, twelve], signal };
    },
  },
  /** Counts, mostly 0. */
  words: {
    arities: {},
    draw(random) {
      const values = Array.from({ length: 60 }, (_, word) =>
        random() < 1.5 / (word + 4) ? 1 + Math.floor(3 * random()) : 0,
      );
      return {
        values,
        signal: values.reduce((sum, count, word) => sum + 0.5 * count * Math.sin(2 * word), 0),
      };
    },
  },
  /** More distinct values and categories than a byte can number. */
  fine: {
    arities: { 1: 300 },
    draw(random) {
      const [a, kind] = [rounded(6 * random() - 3), Math.floor(300 * random())];
      return { values: [a, kind], signal: 2 * Math.sin(3 * a) + Math.sin(kind) };
    },
  },
};

const classOf = (classes) => (noisy) => Math.max(0, Math.min(classes - 1, Math.floor(noisy + classes / 2)));

const LABELS = {
  two: { classes: 2, of: classOf(2) },
  three: { classes: 3, of: classOf(3) },
  six: { classes: 6, of: classOf(6) },
  whole: { of: (noisy) => Math.round(5 + noisy) },
  real: { of: (noisy) => rounded(20 + 7 * noisy) },
};

const WEIGHTS = {
  whole: (draw) => Math.floor(4 * draw),
  real: (draw) => rounded(0.05 + 3 * draw),
};

/** `name` is such as `mixed two 500` or, with weights, `words real 800 whole`. `asked` are further rows. */
export function syntheticSet(name, askedRows = 200) {
  const [features, label, count, weights] = name.split(' ');
  const random = seededRandom(
    [...name].reduce((seed, letter) => (31 * seed + letter.charCodeAt(0)) % 2 ** 31, 7),
  );
  const row = () => {
    const { values, signal } = FEATURES[features].draw(random);
    const noise = 2 * (random() + random() - 1);
    return { values, label: LABELS[label].of(signal + noise), weight: WEIGHTS[weights]?.(random()) };
  };
  return {
    arities: FEATURES[features].arities,
    classes: LABELS[label].classes,
    rows: Array.from({ length: Number(count) }, row),
    asked: Array.from({ length: askedRows }, row),
  };
}
