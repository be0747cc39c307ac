// Chunked requests, and large ones on an app so small that it takes them one at a time.
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApp } from '../support/app.ts';
import { CHURN_ROW, churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';

const CSV = { 'content-type': 'text/csv' };

let app;
beforeAll(async () => {
  app = await startApp({ env: { BLOBFIT_INSTANCE_MB: '128', NODE_OPTIONS: '--max-old-space-size=96' } });
  await app.upload('data/churn/a.csv', churnCsv(200));
  await app.upload('pipelines/churn.yaml', churnPipeline());
  await app.finished('churn-train-1');
});
afterAll(() => app.stop());

const explain = (body, headers) => app.request('POST', 'models/churn/predict?explain=true', body, headers);

test('a heavy request is answered as its rows are in light ones', async () => {
  const rows = churnRows(4000).with(7, { ...churnRows(1)[0], plan: 'gö"ld' });
  const [first, second] = await Promise.all([0, 2000].map((at) => explain(rows.slice(at, at + 2000))));
  const expected = { ...first.body, predictions: [...first.body.predictions, ...second.body.predictions] };
  expect(expected.warnings).toHaveLength(1);
  for (const { body } of [await explain(rows), await explain(toCsv(rows), CSV)])
    expect(JSON.stringify(body) === JSON.stringify(expected)).toBe(true);
});

test('heavy requests wait their turn, packed or not, while light ones pass', async () => {
  const heavy = churnCsv(10_000);
  const order = [];
  const send = async (what, body) => {
    const url = `${app.api}/models/churn/predict?explain=true`;
    const response = await fetch(url, { method: 'POST', body, headers: CSV });
    order.push(`${what} ${response.status}`);
    await response.arrayBuffer();
  };
  const early = Array.from({ length: 6 }, () => send('early', heavy));
  await Promise.race(early);
  // Its fault is found as soon as it is read, so only the queue can delay its answer.
  const faulty = gzipSync(heavy.replace('\n', '\nbasic,many,1,1,no\n'));
  await Promise.all([...early, send('late', faulty), send('light', churnCsv(100))]);

  expect(order.indexOf('light 200')).toBeLessThan(order.lastIndexOf('early 200'));
  expect(order.at(-1)).toBe('late 400');
  expect((await explain(heavy, CSV)).status).toBe(200);
});

test('the most rows are explained with a heap too small for their objects', async () => {
  const { body } = await explain(Array(100_000).fill(CHURN_ROW));
  expect(body.predictions).toHaveLength(100_000);
  expect(body.predictions.at(-1)).toEqual((await explain(CHURN_ROW)).body.predictions[0]);
});

test('a chunked request gets 411 on every route that takes a body, and changes nothing', async () => {
  const { paths } = (await app.request('GET', 'openapi.json')).body;
  const params = { name: 'churn', upload: crypto.randomUUID(), block: 0 };
  const refused = [];
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, { operationId, requestBody, responses }] of Object.entries(operations)) {
      if (!requestBody) continue;
      const url = `${app.api}${path.replace(/\{(\w+)\}/g, (_, name) => params[name])}?file=b.csv`;
      const body = new Blob([JSON.stringify(CHURN_ROW)]).stream();
      const response = await fetch(url, { method: method.toUpperCase(), body, duplex: 'half' });
      expect([operationId, response.status, await response.json()]).toMatchObject([
        operationId,
        411,
        { code: 'length-required', detail: expect.stringMatching(/chunked.*Content-Length/) },
      ]);
      expect(responses).toHaveProperty('411');
      refused.push(operationId);
    }
  }
  expect(refused).toEqual(
    expect.arrayContaining(['predict', 'putLive', 'putPipeline', 'startUpload', 'putBlock', 'finishUpload']),
  );
  expect(String(await app.download('pipelines/churn.yaml'))).toBe(churnPipeline());
});

test('a body of length 0 is called empty, and a route that takes no body needs no length', async () => {
  expect((await explain('')).body).toMatchObject({ status: 400, detail: expect.stringContaining('empty') });
  const chunked = { method: 'POST', body: new Blob(['{}']).stream(), duplex: 'half' };
  expect((await fetch(`${app.api}/pipelines/churn/runs`, chunked)).status).toBe(202);
});
