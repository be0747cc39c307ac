// Seeded synthetic data for the learner. Values are rounded, so that they are the same on every platform.
import { drawOf } from './support.ts';

export function generator(seed) {
  let count = seed * 1_000_003;
  const uniform = () => drawOf(count++) / 2 ** 32;
  const normal = () => Math.round((uniform() + uniform() + uniform() - 1.5) * 2000) / 1000;
  /** A class, with odds by the exponentials of the margins. */
  const choose = (margins) => {
    const noisy = margins.map((margin) => margin - Math.log(-Math.log(uniform())));
    return noisy.indexOf(Math.max(...noisy));
  };
  return { uniform, normal, choose };
}

export function sparseRow(cells, label) {
  const indices = [...cells.keys()].filter((i) => cells[i] !== 0).reverse();
  return { indices, values: indices.map((i) => cells[i]), label };
}

/** Two correlated numbers, noise, and a category with all of its levels. `reshape` makes it awkward. */
export function tabular({ rows = 300, classes = 2, seed = 1, reshape = (cells) => cells } = {}) {
  const { uniform, normal, choose } = generator(seed);
  const effects = Array.from({ length: classes }, () => Array.from({ length: 7 }, () => normal() * 0.7));
  let size = 0;
  const made = Array.from({ length: rows }, (_, row) => {
    const first = normal();
    const level = Math.floor(uniform() ** 2 * 3);
    const cells = [
      first,
      first + normal() / 2,
      normal(),
      normal() + 2,
      ...[0, 1, 2].map((k) => +(k === level)),
    ];
    const label = choose(
      effects.map((effect) => cells.reduce((sum, cell, i) => sum + (i === 3 ? 0 : cell * effect[i]), 0)),
    );
    const reshaped = reshape(cells, label, row);
    size = reshaped.length;
    return sparseRow(reshaped, label);
  });
  return { size, classes, rows: made };
}

/** Word counts of a Zipf vocabulary, spread over a power of two of buckets. */
export function wordCounts({
  rows = 300,
  classes = 2,
  seed = 1,
  vocabulary = 3000,
  words = 30,
  size = 2 ** 18,
} = {}) {
  const { uniform, normal, choose } = generator(seed);
  const effects = Array.from({ length: classes }, () =>
    Array.from({ length: vocabulary }, () => normal() * 0.25),
  );
  const made = Array.from({ length: rows }, () => {
    const counts = new Map();
    for (let left = Math.ceil(uniform() * 2 * words); left > 0; left--) {
      const word = Math.floor(vocabulary ** uniform()) - 1;
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    const label = choose(
      effects.map((effect) => [...counts.keys()].reduce((sum, word) => sum + effect[word], 0)),
    );
    return {
      indices: [...counts.keys()].map((word) => (word * 40_503) % size),
      values: [...counts.values()],
      label,
    };
  });
  return { size, classes, rows: made };
}

/** Uneven weights, every seventh of them 0. */
export function weighted(data) {
  return { ...data, rows: data.rows.map((row, i) => ({ ...row, weight: (i % 7) ** 2 / 8 })) };
}
