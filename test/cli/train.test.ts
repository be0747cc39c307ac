import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { blobfit, blobfitJson } from '../support/command.ts';
import { scratchFolder } from '../support/files.ts';
import { CHURN_ROW, churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';
import { tableOf } from '../support/tables.ts';

function project(files) {
  const cwd = scratchFolder();
  for (const [path, content] of Object.entries({ 'row.json': JSON.stringify(CHURN_ROW), ...files })) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  }
  return {
    cwd,
    train: (data, env) => blobfitJson(['train', 'p.yaml', '--data', data, '--out', 'model'], { cwd, env }),
    predict: async () => (await blobfitJson(['predict', 'model', 'row.json'], { cwd })).predictions[0],
    model: () => JSON.parse(readFileSync(join(cwd, 'model/model.json'), 'utf8')),
  };
}

function asParquet(rows, groupRows) {
  const types = { plan: 'string', months: 'int', calls: 'int', churned: 'string' };
  const groups = Array.from({ length: Math.ceil(rows.length / groupRows) }, (_, i) =>
    rows.slice(i * groupRows, (i + 1) * groupRows),
  );
  return writeParquet(
    groups.map((group) =>
      tableOf(
        Object.fromEntries(
          Object.entries(types).map(([name, type]) => [name, [type, group.map((row) => row[name])]]),
        ),
      ),
    ),
  );
}

test('format, shard size and memory change neither the rows nor the optimum', async () => {
  const rows = churnRows(3000);
  const more = 'prepare:\n  - sample: { fraction: 0.9, withReplacement: true }\n  - filter: calls < 7';
  const { train } = project({
    'p.yaml': churnPipeline({ more }),
    'a.csv': toCsv(rows),
    'a.csv.gz': gzipSync(toCsv(rows)),
    'a.parquet': asParquet(rows, 250),
  });
  const whole = await train('a.csv');
  const others = [
    await train('a.csv', { BLOBFIT_SHARD_MB: '0.001' }),
    await train('a.csv.gz', { BLOBFIT_SHARD_MB: '0.01', BLOBFIT_MEMORY_MB: '0.05' }),
    await train('a.parquet', { BLOBFIT_SHARD_ROWS: '500' }),
  ];
  expect(others.map(({ shards, rounds }) => [shards > 1, rounds > 0])).toEqual([
    [true, false],
    [true, true],
    [true, false],
  ]);
  for (const other of others) {
    expect(other.rows).toEqual(whole.rows);
    expect(other.objective).toBeCloseTo(whole.objective, 8);
    expect(other.metrics.test.auc).toBeCloseTo(whole.metrics.test.auc, 5);
  }
});

test('threads give the same model as one thread, and leave no temporary files', async () => {
  const { train, cwd } = project({ 'p.yaml': churnPipeline(), 'a.csv': churnCsv(250_000), 'tmp/.keep': '' });
  const env = { BLOBFIT_SHARD_MB: '1', TMPDIR: join(cwd, 'tmp') };
  expect(await train('a.csv', { ...env, BLOBFIT_THREADS: '3' })).toEqual(
    await train('a.csv', { ...env, BLOBFIT_THREADS: '1' }),
  );
  // From Node 22 the compile cache lies there, and is meant to stay.
  expect(readdirSync(env.TMPDIR).filter((name) => name !== 'node-compile-cache')).toEqual(['.keep']);
});

test('a relative test.path lies below the data and is left out of training', async () => {
  const { train } = project({
    'p.yaml': churnPipeline({ more: 'test: { path: test/ }' }),
    'd/a.csv': churnCsv(300),
    'd/test/b.csv': churnCsv(80, 2),
  });
  expect((await train('d')).rows).toMatchObject({ read: 300, train: 300, testRead: 80, test: 80 });
});

test('gradient-descent ends near the default solver, as an ordinary model', async () => {
  const pipeline = (params) =>
    `stages:\n  - RFormula: { formula: churned ~ plan + months + calls }\n  - LogisticRegression: ${params}`;
  const [descent, exact] = ['{ solver: gradient-descent, maxIter: 500 }', '{}'].map((params) =>
    project({ 'p.yaml': pipeline(params), 'a.csv': churnCsv(500) }),
  );
  expect((await descent.train('a.csv')).objective).toBeCloseTo((await exact.train('a.csv')).objective, 4);
  expect(descent.model().classifier.solver).toBe('gradient-descent');
  expect((await descent.predict()).probability[1]).toBeCloseTo((await exact.predict()).probability[1], 2);
});

test("a Spark user's pipeline: an indexed label, renamed columns and IndexToString", async () => {
  const rows = churnRows(600).map((row) => ({
    ...row,
    churned: row.calls > 3 ? 'often' : row.calls > 0 ? 'seldom' : 'never',
  }));
  const pipeline = `stages:
  - StringIndexer: { inputCol: churned, outputCol: y }
  - VectorAssembler: { inputCols: [months, calls], outputCol: x }
  - LogisticRegression: { featuresCol: x, labelCol: y, predictionCol: guess, regParam: 0.001 }
  - IndexToString: { inputCol: guess, outputCol: verdict }`;
  const { train, predict } = project({ 'p.yaml': pipeline, 'a.csv': toCsv(rows) });
  expect((await train('a.csv')).classes).toEqual(['often', 'seldom', 'never']);
  expect(await predict()).toMatchObject({ prediction: 'often', verdict: 'often' });
});

test('a weight counts as that many copies of its row', async () => {
  const rows = churnRows(300).map((row, i) => ({ ...row, w: 1 + (i % 3) }));
  const pipeline = (params) =>
    `split: none\nignore: [noise]\nstages:\n  - RFormula: { formula: churned ~ . - w }\n  - LogisticRegression: ${params}`;
  const weighted = await project({ 'p.yaml': pipeline('{ weightCol: w }'), 'a.csv': toCsv(rows) }).train(
    'a.csv',
  );
  const copied = await project({
    'p.yaml': pipeline('{}'),
    'a.csv': toCsv(rows.flatMap((row) => Array(row.w).fill(row))),
  }).train('a.csv');
  expect(weighted.features).toBe(4);
  expect(weighted.objective).toBeCloseTo(copied.objective, 9);
});

test('skipped rows and test rows of an unknown class are counted and shown', async () => {
  const pipeline = churnPipeline({ more: 'source: { badRows: skip }\ntest: { path: test/ }' });
  const { train } = project({
    'p.yaml': pipeline,
    'd/a.csv': `${churnCsv(300)}pro,1\npro,1,2,3.5,\n`,
    'd/test/b.csv': `${churnCsv(200, 2)}pro,1,2,3.5,YES\n`,
  });
  const { rows, warnings } = await train('d');
  expect(rows).toMatchObject({ skipped: 1, unlabelled: 1, train: 300, test: 200 });
  expect(warnings).toEqual([
    { code: 'skipped-rows', message: expect.stringMatching(/line 302/i) },
    { code: 'unseen-classes', message: expect.stringContaining('"YES"') },
  ]);
});

test.each([
  [['p.yaml', '--data', 'missing.csv'], 'no data files at'],
  [['missing.yaml', '--data', 'a.csv'], 'no such file'],
  [['p.yaml', '--data', 'header.csv'], 'no rows'],
  [['p.yaml', '--data', 'a.csv', '--test', 'narrow.csv'], 'in the test files'],
])('train %j fails on stderr alone and writes nothing', async (args, cause) => {
  const { cwd } = project({
    'p.yaml': churnPipeline(),
    'a.csv': churnCsv(100),
    'header.csv': 'plan,months,calls,churned\n',
    'narrow.csv': 'plan,churned\npro,no\n',
  });
  expect(await blobfit(['train', ...args, '--out', 'model'], { cwd })).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
  expect(existsSync(join(cwd, 'model'))).toBe(false);
});

test("preview shows the first rows with every stage's output, and no escape reaches the terminal", async () => {
  const pipeline = `label: n > 1
split: none
stages:
  - Tokenizer: { inputCol: text, outputCol: words }
  - HashingTF: { inputCol: words, outputCol: "\\e[2Jfeatures", numFeatures: 10 }
  - LogisticRegression: { featuresCol: "\\e[2Jfeatures" }`;
  const { cwd } = project({ 'p.yaml': pipeline, 'a.csv': 'text,n\nA b a,1\nc,2\n' });
  const args = ['preview', 'p.yaml', '--data', 'a.csv', '--rows', '1'];
  // Spark hashes a and b to 7 and 5 of 10.
  expect(await blobfitJson(args, { cwd })).toEqual([
    {
      text: 'A b a',
      label: false,
      words: ['a', 'b', 'a'],
      '\x1b[2Jfeatures': { size: 10, indices: [5, 7], values: [1, 2] },
    },
  ]);
  expect((await blobfit(args, { cwd })).stdout).toContain('\\x1b[2Jfeatures  vector of 10 {5: 1, 7: 2}');
});
