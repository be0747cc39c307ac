// Synthetic rows for the tree benchmarks: 28 doubles, and a class that no line separates.

import { inBatches, numbers } from '../examples/batches.ts';
import { Random } from '../examples/random.ts';
import { Table } from '../shared/data/table/table.ts';

export const FEATURES = Array.from({ length: 28 }, (_, feature) => `x${feature}`);
const GROUP_ROWS = 100_000;

/**
 * Steps, products, waves and a few weak slopes. The last eight features are noise. Each interaction shows in one of its
 * features alone: else greedy trees would find it by luck, and losses could not be compared.
 */
function logOdds(x: Float64Array): number {
  let slopes = 0;
  for (let feature = 12; feature < 20; feature++) slopes += (feature % 2 ? 0.2 : -0.2) * x[feature];
  return (
    0.8 * (x[0] + 0.5) * (x[1] + 0.5) +
    1.2 * Math.sin(2 * x[2]) +
    (x[4] > 0 ? 1.2 : -0.3) * Math.log(x[3]) +
    (x[5] > 0.5 && x[6] < 0 ? 1.5 : -0.2) +
    0.6 * Math.sqrt(x[7]) +
    0.9 * Math.abs(x[8] - x[9] + 0.5) -
    0.5 * x[10] ** 2 -
    0.3 * x[11] +
    slopes -
    1
  );
}

export function treeRows(rows: number): Generator<Table> {
  const random = new Random(1);
  const x = new Float64Array(FEATURES.length);
  return inBatches(rows, GROUP_ROWS, (_, count) => {
    const features = FEATURES.map(() => numbers('double', count));
    const y = numbers('int', count);
    for (let row = 0; row < count; row++) {
      for (let feature = 0; feature < x.length; feature++) {
        // Every fourth is skewed, as amounts are.
        x[feature] = feature % 4 === 3 ? Math.exp(random.bell()) : random.bell();
        features[feature].values[row] = x[feature];
      }
      y.values[row] = Number(random.chance(1 / (1 + Math.exp(-logOdds(x)))));
    }
    return new Table(count, [...FEATURES.map((name, at) => [name, features[at]] as const), ['y', y]]);
  });
}
