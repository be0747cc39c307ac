import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually, startApp } from '../support/app.ts';
import { CHURN_ROW, churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';

let app;
beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app?.stop());

const ignoredEvents = (reason) => app.log.filter(({ ignored }) => ignored === reason).length;
async function uploadIgnored(path, content, reason) {
  const before = ignoredEvents(reason);
  await app.upload(path, content);
  await eventually(`the event to be ignored: ${reason}`, () => ignoredEvents(reason) > before);
}

test('data may come before its pipeline, or after it', async () => {
  await uploadIgnored('data/early/a.csv', churnCsv(300), 'no pipeline yet');
  await uploadIgnored(
    'pipelines/late.json',
    '{"stages":[{"RFormula":{"formula":"churned ~ calls"}},"LogisticRegression"]}',
    'no data yet',
  );
  expect((await app.request('GET', 'runs')).body.runs).toEqual([]);
  await app.upload('pipelines/early.yaml', churnPipeline());
  await app.upload('data/late/a.csv', churnCsv(300));
  expect(await app.finished('early-train-1')).toMatchObject({ status: 'succeeded', version: 1 });
  expect(await app.finished('late-train-1')).toMatchObject({ status: 'succeeded', version: 1 });
});

test("Spark's litter starts nothing, and a request starts a run though nothing has changed", async () => {
  await uploadIgnored('data/early/_SUCCESS', '', 'not a pipeline or its data');
  const { status, body } = await app.request('POST', 'pipelines/early/runs');
  expect([status, body.id]).toEqual([202, 'early-train-2']);
  expect(await app.finished(body.id)).toMatchObject({
    status: 'succeeded',
    version: 1,
    unchanged: true,
    trigger: 'request',
  });
});

test('a misplaced upload is told where it belongs', async () => {
  await uploadIgnored('data/loose.csv', churnCsv(5), 'not a pipeline or its data');
  expect(app.log.findLast(({ advice }) => advice).advice).toContain(
    '"data/loose.csv" starts nothing. Upload it as data/<name>/<file>',
  );
});

describe('bad input fails the run, is not retried, and leaves the live model serving', () => {
  const oneClass = toCsv(churnRows(100).map((row) => ({ ...row, churned: 'no' })));
  const withStep = (step) => churnPipeline({ more: `prepare:\n  - ${step}\n` });

  test.each(
    [
      ['misspelt', 'pipeline', `${churnPipeline()}splitt: none`, 'bad-pipeline', /line 4.*"splitt".*"split"/],
      [
        'column',
        'pipeline',
        churnPipeline({ terms: 'monhts' }),
        'unknown-column',
        /"monhts".*Did you mean "months"/,
      ],
      [
        'filtered',
        'pipeline',
        withStep('filter: calls > 99'),
        'no-rows',
        /none of 300 passes the filter `calls > 99`/,
      ],
      [
        'positive',
        'pipeline',
        churnPipeline({ more: 'positive: maybe' }),
        'bad-positive',
        /"maybe".*"no", "yes"/,
      ],
      [
        'untested',
        'pipeline',
        churnPipeline({ more: 'test: { path: test/ }' }),
        'no-files',
        /no test files at "data\/untested\/test\/"/,
      ],
      ['class', 'data', oneClass, 'single-class', /label "no"/],
      ['empty', 'data', '', 'empty-file', /a\.csv is empty/],
      ['binary', 'data', 'PAR1 and then nothing', expect.any(String), /a\.csv/],
      [
        'ragged',
        'data',
        `${churnCsv(5)}pro,1\n${churnCsv(3).replace(/.*\n/, '')}`,
        expect.any(String),
        /a\.csv.*line 7/i,
      ],
      [
        'gap',
        'data',
        churnCsv(300).replace(/\n(\w+),\d+,/, '\n$1,,'),
        expect.any(String),
        /a\.csv, row 1.*"months"/,
      ],
    ].map(([name, what, content, code, message]) => ({ name, what, content, code, message })),
  )('$name', { concurrent: true }, async ({ name, what, content, code, message }) => {
    await app.upload(`data/${name}/a.csv`, churnCsv(300));
    await app.upload(`pipelines/${name}.yaml`, churnPipeline());
    await app.finished(`${name}-train-1`);
    await app.upload(what === 'data' ? `data/${name}/a.csv` : `pipelines/${name}.yaml`, content);

    const run = await app.finished(`${name}-train-2`);
    expect(run).toMatchObject({ status: 'failed', error: { code, message: expect.stringMatching(message) } });
    await eventually('the run to tidy up', () =>
      app.log.some((entry) => entry.run === run.id && entry.step === 'run.tidy'),
    );
    expect(app.log.filter((entry) => entry.run === run.id && entry.failure)).toHaveLength(1);
    expect(await app.list(`work/scratch/${run.id}/`)).toEqual([]);
    expect((await app.predict(name, CHURN_ROW)).body.version).toBe(1);
  });
});
