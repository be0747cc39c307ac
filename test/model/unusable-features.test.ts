// A tree gives a finite score for any value, so its features must be checked on their own.
import { expect, test } from 'vitest';
import { answersOf, train } from '../learners/common.ts';
import { seededRandom } from '../support/synthetic.ts';

const random = seededRandom(1);
const rowsOf = (count, missing) =>
  Array.from({ length: count }, () => {
    const [a, b] = [random() < missing ? '' : random(), random()];
    return { a, b, y: (a === '' ? 50 : 10 * a) + random() };
  });
const stagesFor = (learner) => [
  { VectorAssembler: { inputCols: ['a', 'b'], outputCol: 'features', handleInvalid: 'keep' } },
  learner,
];

test('a learner that takes no missing values refuses them, and infinity, by row and column', async () => {
  const model = await train({ label: 'y', stages: stagesFor('DecisionTreeRegressor') }, rowsOf(100, 0));
  const asked = (b) => () =>
    answersOf(model, [
      { a: 0.5, b: 0.5 },
      { a: 0.5, b },
    ]);
  const fault = (cause) =>
    expect.objectContaining({
      message: expect.stringContaining(`"b" ${cause}`),
      location: { row: 2, column: 'b' },
    });
  expect(asked(null)).toThrow(fault('is missing'));
  expect(asked('Infinity')).toThrow(fault('is too large'));
});

test('one that takes them learns from them, gives them an interval, and still refuses infinity', async () => {
  const model = await train({ label: 'y', stages: stagesFor('BoostedTreesRegressor') }, rowsOf(1500, 0.3));
  const [{ prediction, interval }] = answersOf(model, [{ a: null, b: 0.5 }], { interval: 0.9 });
  // The label is then uniform from 50 to 51.
  expect(Math.abs(prediction - 50.5)).toBeLessThan(0.3);
  expect(Math.abs(interval[1] - interval[0] - 0.9)).toBeLessThan(0.4);
  expect(() => answersOf(model, [{ a: null, b: '-Infinity' }])).toThrow('"b" is too large');
});
