// Each WebAssembly kernel against its JavaScript reference implementation.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dictionary } from '../../shared/data/table/dictionary.ts';
import { stringColumn } from '../../shared/data/table/values.ts';
import { factorInJavaScript, factorInWasm } from '../../shared/ml/linalg/cholesky.ts';
import { momentsOf } from '../../shared/ml/linalg/moments.ts';
import { momentsInWasm } from '../../shared/ml/linalg/moments-in-wasm.ts';
import { conjugateGradientsInWasm } from '../../shared/ml/linear/conjugate-gradients-in-wasm.ts';
import { curvedRows } from '../../shared/ml/linear/curved-rows.ts';
import { statsOfShards, totalWeight } from '../../shared/ml/linear/feature-stats.ts';
import { problemOf } from '../../shared/ml/linear/problem.ts';
import { fromDataScale, toDataScale } from '../../shared/ml/linear/space.ts';
import { binomialInJavaScript } from '../../shared/ml/losses/binomial.ts';
import { addBinomialInWasm } from '../../shared/ml/losses/binomial-in-wasm.ts';
import { multinomialInJavaScript } from '../../shared/ml/losses/multinomial.ts';
import { addMultinomialInWasm, probabilitiesInWasm } from '../../shared/ml/losses/multinomial-in-wasm.ts';
import { emptySums } from '../../shared/ml/losses/sums.ts';
import { hashText, termCounter } from '../../shared/stages/text/count-terms.ts';
import { hashInWasm } from '../../shared/stages/text/hash-in-wasm.ts';
import { seededRandom } from '../support/synthetic.ts';
import { cellsOf } from '../support/tables.ts';

/** Rows are empty, short, or hold nearly every feature. */
function examples({ seed, rows, size, weighted, inBytes, classes = 2 }) {
  const random = seededRandom(seed);
  const [offsets, indices] = [[0], []];
  for (let row = 0; row < rows; row++) {
    const density = [0, Math.min(1, 5 / size), 0.95][Math.floor(random() * (size > 100 && row > 3 ? 2 : 3))];
    for (let feature = 0; feature < size; feature++) if (random() < density) indices.push(feature);
    offsets.push(indices.length);
  }
  const values = inBytes
    ? Uint8Array.from(indices, () => 256 * random() ** 8)
    : Float64Array.from(indices, () => 6 * random() - 2);
  return {
    features: {
      type: 'vector',
      size,
      offsets: Uint32Array.from(offsets),
      indices: Int32Array.from(indices),
      values,
    },
    labels: Int32Array.from({ length: rows }, () => random() * classes),
    weights: weighted
      ? Float64Array.from({ length: rows }, () => [0, 1, 2.5][Math.floor(random() * 3)])
      : undefined,
  };
}

const shapes = fc.oneof(
  fc.record({
    seed: fc.nat(),
    rows: fc.integer({ min: 0, max: 2500 }),
    size: fc.integer({ min: 1, max: 30 }),
    weighted: fc.boolean(),
    inBytes: fc.boolean(),
  }),
  fc.record({
    seed: fc.nat(),
    rows: fc.integer({ min: 1, max: 20 }),
    size: fc.constant(20_000),
    weighted: fc.boolean(),
    inBytes: fc.boolean(),
  }),
);

test('the binomial sums agree to rounding, also where margins are huge', () => {
  const property = fc.property(shapes, fc.constantFrom(0.1, 1000), (shape, scale) => {
    const shard = examples(shape);
    const random = seededRandom(shape.seed + 1);
    const coefficients = Float64Array.from({ length: shape.size + 1 }, () => scale * (random() - 0.5));
    const [plain, fast] = [binomialInJavaScript.add, addBinomialInWasm].map((add) => {
      const sums = emptySums({ coefficients, margins: 1, hessian: shape.size < 100 });
      add([shard], coefficients, sums);
      add([shard], coefficients, sums);
      const size = coefficients.length;
      const hessian = sums.halfHessian?.map(
        (value, at, half) => value + half[(at % size) * size + Math.floor(at / size)],
      );
      return [sums.loss, ...sums.curvature, ...sums.gradient, ...(hessian ?? [])];
    });
    expect(
      fast.filter((value, i) => !(Math.abs(value - plain[i]) <= 1e-10 * (1 + Math.abs(plain[i])))),
    ).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

const disagreeing = (fast, plain, tolerance = 1e-10) =>
  Array.from(plain).filter((value, i) => !(Math.abs(value - fast[i]) <= tolerance * (1 + Math.abs(value))));

test.each([2, 3, 4, 5, 6, 7, 9])('the softmax sums of %i classes agree to rounding', (classes) => {
  const [inBytes, weighted, scale] = [classes % 3 === 0, classes % 2 === 1, classes === 4 ? 1000 : 0.1];
  const shard = examples({ seed: classes, rows: 1100, size: 4, classes, inBytes, weighted });
  const random = seededRandom(classes);
  const coefficients = Float64Array.from({ length: 5 * classes }, () => scale * (random() - 0.5));
  const reference = multinomialInJavaScript(classes);
  const [plain, fast] = [reference.add, addMultinomialInWasm].map((add) => {
    const sums = emptySums({ coefficients, margins: classes, hessian: true });
    add([shard], coefficients, sums);
    add([shard], coefficients, sums);
    return [sums.loss, ...sums.curvature, ...sums.gradient, ...sums.halfHessian];
  });
  expect(disagreeing(fast, plain)).toEqual([]);
  const { probabilities } = reference.curvature(shard, coefficients);
  expect(disagreeing(probabilitiesInWasm(shard, coefficients, classes), probabilities)).toEqual([]);
});

test.each([1, 2, 7, 66])("Cholesky's factor of size %i agrees, and so does its refusal", (size) => {
  const matrix = Float64Array.from(
    { length: size * size },
    (_, at) => 0.9 ** Math.abs((at % size) - Math.floor(at / size)),
  );
  const [plain, fast] = [matrix.slice(), matrix.slice()];
  expect([factorInJavaScript(plain, size), factorInWasm(fast, size)]).toEqual([true, true]);
  expect(disagreeing(fast, plain)).toEqual([]);
  for (const last of [0, Number.NaN]) expect(factorInWasm(matrix.with(-1, last), size)).toBe(false);
});

test.each([
  [2, true],
  [2, false],
  [3, true],
  [6, false],
])("conjugate gradients solve Newton's equations for %i classes, intercept: %s", (classes, fitIntercept) => {
  const shards = [1, 2].map((seed) => examples({ seed, rows: 100, size: 9, classes, weighted: true }));
  const loss = classes === 2 ? binomialInJavaScript : multinomialInJavaScript(classes);
  const stats = statsOfShards(shards, { numFeatures: 9, strata: Array(classes) });
  const problem = problemOf(stats, 9, { regParam: 0.01, fitIntercept }, { loss }, 'inMemory');
  const { space, l2 } = problem;
  const point = l2.map((_, i) => Math.sin(i) / 5);
  const coefficients = toDataScale(space, point);
  const sums = emptySums({ coefficients, margins: loss.margins });
  loss.add(shards, coefficients, sums);
  const gradient = fromDataScale(space, sums.gradient, 1 / totalWeight(stats));
  // Beside so large an objective the optimum seems near, which asks for the most precision.
  const at = { point, gradient, objective: 1e20 };
  const plain = { diagonal: l2.map(() => 1), factors: [], width: 0 };
  const { direction } = conjugateGradientsInWasm(problem, at, curvedRows(problem, shards, point), plain, 100);
  const residual = gradient.map((slope, i) => slope + l2[i] * direction[i]);
  for (const shard of shards) {
    const product = loss.hessianProduct(shard, coefficients)(toDataScale(space, direction));
    for (const [i, value] of fromDataScale(space, product, 1 / totalWeight(stats)).entries())
      residual[i] += value;
  }
  expect(Math.hypot(...residual)).toBeLessThan(1e-3 * Math.hypot(...gradient));
});

test.each([true, false])('the moments agree to rounding, with values in bytes: %s', (inBytes) => {
  // Each has its own origins, so they are compared about 0. The sizes differ, so that memory is met again in other roles.
  const byFeature = ({ features, moments }) =>
    Array.from(features, (feature, slot) => {
      const [origin, count, weight, sum, squares] = moments.subarray(5 * slot);
      return [feature, count, weight, sum + weight * origin, squares + origin * (2 * sum + weight * origin)];
    })
      .sort(([a], [b]) => a - b)
      .flat();
  for (const [rows, size] of [
    [3000, 30],
    [4000, 5000],
    [9000, 3],
  ]) {
    const shards = [1, 2].map((seed) => examples({ seed, rows, size, inBytes }));
    for (const { features } of shards)
      for (let i = 0; i < features.values.length; i += 2) features.values[i] = 1;
    const entries = shards[0].features.values.length + shards[1].features.values.length;
    const [plain, fast] = [momentsOf, momentsInWasm].map((of) => byFeature(of(shards, size, entries)));
    expect(fast).toHaveLength(plain.length);
    expect(
      fast.filter((value, i) => !(Math.abs(value - plain[i]) <= 1e-10 * (1 + Math.abs(plain[i])))),
    ).toEqual([]);
  }
});

test('hashed words agree exactly, whatever their length, case and spacing', () => {
  const piece = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'aAzZ@[`{09'), maxLength: 50, size: 'max' }),
    fc.constantFrom(' ', ' ', '  ', '\t', '\n', '\v', '\f', '\r', '\b', '\x0e', '\x1f', '\0', '\x7f'),
  );
  const ascii = fc.array(piece, { maxLength: 30 }).map((pieces) => pieces.join(''));
  const text = fc.oneof(
    ascii,
    ascii,
    ascii.map((start) => `${start}É İ\u00a0`),
    fc.constant(null),
  );
  const property = fc.property(
    fc.array(text, { maxLength: 20 }),
    fc.constantFrom(1, 10, 1024),
    (texts, size) => {
      // A long last row makes the column worth the kernel; alone, each row is too short for it.
      const column = stringColumn([...texts, 'filler '.repeat(10_000)]);
      expect(hashInWasm(column, size, (...args) => args.at(-1))).toBeDefined();
      const counter = termCounter(size, false);
      const plain = texts.map((one) => cellsOf(hashText(stringColumn([one]), counter, false))[0]);
      expect(cellsOf(hashText(column, counter, false)).slice(0, -1)).toEqual(plain);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('texts are hashed where they lie, in any order and among other bytes', () => {
  const texts = ['Ab cd ', 'left OUT', 'É ef', 'GH '.repeat(30_000), 'ij'];
  const order = [4, 3, 0, 2];
  const dictionary = Dictionary.ofUtf8(Dictionary.ofStrings(texts).utf8()).pick(order);
  const hashed = (column) => cellsOf(hashText(column, termCounter(1024, false), false));
  expect(hashed({ type: 'string', codes: Int32Array.from(order.keys()), dictionary })).toEqual(
    order.map((at) => hashed(stringColumn([texts[at]]))[0]),
  );
  expect(dictionary.isScattered).toBe(true);
});

test('texts of many blocks agree exactly, with nulls, repeats and one that is longer than a block', () => {
  const random = seededRandom(3);
  const word = () => `${random() < 0.001 ? 'É' : 'W'}${Math.floor(500 * random())}`;
  const texts = [];
  for (let row = 0; row < 1500; row++) {
    const draw = random();
    const words = row === 700 ? 40_000 : 150 * random();
    if (draw < 0.1 && row !== 700)
      texts.push(draw < 0.05 ? null : (texts[Math.floor(row * random())] ?? null));
    else texts.push(Array.from({ length: words }, word).join(' '));
  }
  const counter = termCounter(2 ** 18, false);
  // Alone, a text has fewer bytes than there are buckets, and so goes to the reference.
  expect(hashInWasm(stringColumn([texts[700]]), counter.size, () => 0)).toBeUndefined();
  expect(hashInWasm(stringColumn(texts), counter.size, (...args) => args.at(-1))).toBeDefined();
  const rowsOf = ({ offsets, indices, values }) =>
    Array.from(offsets.subarray(1), (end, row) =>
      [indices, values].map((array) => array.subarray(offsets[row], end).join()),
    );
  expect(rowsOf(hashText(stringColumn(texts), counter, false))).toEqual(
    texts.map((text) => rowsOf(hashText(stringColumn([text]), counter, false))[0]),
  );
});

test.each([255, 256, 65_535, 65_536, 70_000])('a word that comes %i times is counted in full', (times) => {
  const column = stringColumn(['ab '.repeat(times), 'filler '.repeat(10_000)]);
  expect([...hashText(column, termCounter(1024, false), false).values]).toEqual([times, 10_000]);
});
