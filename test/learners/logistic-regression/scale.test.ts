import { describe, expect, test } from 'vitest';
import { OperationRegistry } from '../../../shared/engine/flow/drive.ts';
import { LEARNER_SCHEMAS, tuneKeys } from '../../../shared/pipeline/spec/learner-keys.ts';
import { operations } from '../../../shared/train/fit-flow.ts';
import { runFlow, stepContext } from '../../support/flows.ts';
import { largestDifference, storeExamples, train, trainingFlow } from './support.ts';
import { tabular, weighted, wordCounts } from './synthetic.ts';

const narrow = weighted(tabular({ rows: 3000 }));
const wide = wordCounts({ rows: 6000, vocabulary: 900, words: 10 });
const wideThree = wordCounts({ rows: 7000, classes: 3, vocabulary: 300, words: 6 });

describe.each([
  ['narrow', narrow, { regParam: 0.001 }, 5],
  ['narrow lasso', narrow, { regParam: 0.01, elasticNetParam: 1 }, 5],
  ['narrow multinomial', tabular({ rows: 3000, classes: 3 }), {}, 6],
  ['wide', wide, { regParam: 0.01 }, 20],
  ['wide elastic net', wide, { regParam: 0.01, elasticNetParam: 0.5 }, 16],
  ['wide multinomial', wideThree, { regParam: 0.01, standardization: false }, 16],
])('%s', (_, data, params, rounds) => {
  test(`reaches the in-memory optimum within ${rounds} rounds, however it is sharded`, async () => {
    const whole = await train(data, params, { shards: 1 });
    const few = await train(data, params, { shards: 2, sharded: true });
    const many = await train(data, params, { shards: 9, sharded: true, threads: 4 });
    expect(whole.rounds).toBe(0);
    expect(few.rounds).toBeLessThanOrEqual(rounds);
    expect(Math.abs(few.objective - whole.objective)).toBeLessThan(1e-8);
    expect(largestDifference(many.objectiveHistory, few.objectiveHistory)).toBeLessThan(1e-11);
    expect(many.state.features).toEqual(few.state.features);
  });
});

test("a sample's curvature saves rounds where frequent features are correlated", async () => {
  const { rows } = wordCounts({ rows: 8000, vocabulary: 900, words: 4 });
  const numbers = tabular({ rows: 8000, reshape: ([a, b, c, d]) => [a, b, a + c / 10, b + d / 30] });
  for (const [i, row] of numbers.rows.entries()) {
    row.indices.push(...rows[i].indices.map((index) => index + 4));
    row.values.push(...rows[i].values);
  }
  const data = { ...numbers, size: 2 ** 18 + 4 };
  const plain = await train(data, { regParam: 1e-4, maxIter: 40 });
  const sharded = await train(data, { regParam: 1e-4, maxIter: 25 }, { sharded: true });
  expect(plain.state.solver).toBe('l-bfgs');
  expect(sharded.objective).toBeLessThan(plain.objective);
});

test('collinear features get the same coefficients whether or not a sample gave the start', async () => {
  const [whole, sharded] = [await train(narrow, {}), await train(narrow, {}, { sharded: true })];
  expect(largestDifference(sharded.state.coefficients[0], whole.state.coefficients[0])).toBeLessThan(1e-4);
});

describe('faults', () => {
  const data = wordCounts();
  const params = { regParam: 0.1, elasticNetParam: 0.1, maxIter: 18 };

  async function setUp(sizing) {
    const context = stepContext(sizing);
    const examples = await storeExamples(data, 3, context);
    const run = async (given = operations, options = {}) =>
      context.work.get(await runFlow(trainingFlow(examples, params, options), given, context));
    return { context, run };
  }

  async function blobsLeft({ work }) {
    const paths = [];
    for await (const { path } of work.blobs.list(work.prefix)) paths.push(path);
    return paths
      .filter((path) => !/\/(examples\/|target$)/.test(path))
      .map((path) => path.replace(/.*\/[0-9a-f]{32}/, 'training'));
  }

  test('a step that runs out of time after every pass gives the same model', async () => {
    let steps = 0;
    const hurried = await train(data, params, { stepMilliseconds: 0, onStep: () => steps++ });
    expect(steps).toBeGreaterThan(18);
    expect(hurried).toEqual(await train(data, params));
  });

  test('a killed step resumes from its checkpoint', async () => {
    const { context, run } = await setUp({ stepMilliseconds: 0 });
    const seen = [];
    context.progress = async ({ done }) => {
      if (done === 7) throw new Error('killed');
    };
    await expect(run()).rejects.toThrow('killed');
    context.sizing.stepMilliseconds = 60_000;
    context.progress = async ({ done }) => seen.push(done);
    expect(await run()).toEqual(await (await setUp()).run());
    expect([seen[0], seen.at(-1)]).toEqual([7, 18]);
    expect(await blobsLeft(context)).toEqual(['training']);
  });

  const repeated = operations.map((operation) => {
    if (operation.kind === 'flow') return operation;
    const run = async (input, context) => {
      const [first, second] = await Promise.all([
        operation.run(input, context),
        operation.run(input, context),
      ]);
      expect([second, await operation.run(input, context)]).toEqual([first, first]);
      return first;
    };
    return { ...operation, run };
  });

  test('rounds survive steps that run twice at once and then again, and leave no round behind', async () => {
    const { context, run } = await setUp({ memoryBytes: 1000 });
    expect(await run(repeated)).toEqual(await (await setUp({ memoryBytes: 1000 })).run());
    expect(await blobsLeft(context)).toEqual(['training', 'training.layout', 'training.setting']);
  });

  test('so does tuning, also when out of time', async () => {
    const options = { tune: { grid: { regParam: [3, 1] }, folds: 2, threshold: 'f1' } };
    const expected = await (await setUp()).run(operations, options);
    expect(await (await setUp()).run(repeated, options)).toEqual(expected);
    expect(await (await setUp({ stepMilliseconds: 0 })).run(operations, options)).toEqual(expected);
  });
});

describe('histories and payloads stay bounded', () => {
  const registry = new OperationRegistry(operations);
  const examples = {
    key: 'examples',
    shards: 10_000,
    rows: 1e9,
    entries: 1e10,
    numFeatures: 30,
    strata: [5e8, 5e8],
  };
  const request = {
    key: 'key',
    examples,
    learner: { type: 'LogisticRegression', params: LEARNER_SCHEMAS.LogisticRegression.parse({}) },
    target: 'target',
  };

  /** Walks a flow with `answer` in place of its steps. A sub-flow is walked only where `enters` says so. */
  function walk(name, input, answer, enters = () => true, seen = { calls: 0, bytes: 0 }) {
    let flow = registry.flow(name).run(input);
    let calls = 0;
    for (let next = flow.next([]); ; ) {
      if (next.done) return seen;
      if (next.value.kind === 'restart') {
        [flow, calls] = [registry.flow(name).run(next.value.input), 0];
        next = flow.next([]);
        continue;
      }
      calls += next.value.calls.length;
      seen.calls = Math.max(seen.calls, calls);
      const outcomes = next.value.calls.map((call) => {
        seen.bytes = Math.max(seen.bytes, JSON.stringify(call.input).length);
        if (call.kind === 'flow' && enters(call.input)) walk(call.name, call.input, answer, enters, seen);
        return { value: call.kind === 'step' ? answer(call) : 'ref' };
      });
      next = flow.next(outcomes);
    }
  }

  test('at 10,000 shards and 1,000 rounds', () => {
    const plan = { groups: 10_000, groupSize: 1, sampleRows: 1 };
    let [rounds, sums] = [0, 0];
    const answer = ({ name }) => {
      if (name === 'learn.sum') sums++;
      return name !== 'learn.advance' || ++rounds === 1000 ? 'ref' : null;
    };
    const { calls, bytes } = walk(
      'learn.rounds',
      { input: { ...request, plan }, key: 'key', groups: plan.groups, round: 1 },
      answer,
      ({ input }) => input.round === 1000,
    );
    expect([rounds, sums]).toEqual([1000, 10_000]);
    expect(calls).toBeLessThan(100);
    expect(bytes).toBeLessThan(1000);
  });

  test('at 4,000 trials that each take three steps', () => {
    const attempts = new Map();
    const answer = ({ input: { path, fold } }) => {
      const key = `${path}-${fold}`;
      attempts.set(key, (attempts.get(key) ?? 0) + 1);
      return attempts.get(key) < 3 ? null : 'ref';
    };
    const trials = { ...request, tune: tuneKeys.parse({ folds: 20 }), from: 0, to: 4000 };
    expect(walk('learn.tune.trials', trials, answer).calls).toBeLessThan(100);
    expect([...attempts.values()]).toEqual(Array(4000).fill(3));
  });
});
