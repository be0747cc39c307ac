import { beforeAll, expect, test } from 'vitest';
import { HURRIED, stepsOf, until, useCluster } from '../support/cluster.ts';
import { FAULTS, isWrite } from '../support/proxy.ts';
import { churnInputs } from './inputs.ts';

const cluster = useCluster();
let app;
beforeAll(async () => {
  app = await cluster.instance(HURRIED);
});

const inputs = churnInputs();
const target = ({ method, path, query }) => `${method} ${path} ${query.get('prefix')}`;

test.concurrent.each(Object.keys(FAULTS).map((fault, index) => [fault, `fault${index}`]))(
  '%s befalls every kind of request for every blob of a run',
  async (fault, name) => {
    const struck = new Set();
    app.proxy.intercept(
      (request) => target(request).includes(name) && !struck.has(target(request)),
      (request) => {
        struck.add(target(request));
        return FAULTS[fault](request);
      },
    );
    await cluster.put(name, inputs);
    await cluster.expectTrained(`${name}-train-1`, inputs);
    expect(struck.size).toBeGreaterThan(40);
  },
);

test.concurrent('every write that is conditional lands without its answer, and none takes effect twice', async () => {
  let isLost = false;
  app.proxy.intercept(isWrite(/^(models|work\/runs|work\/uploads)\/unheard/), async (request) => {
    const answer = await request.forward();
    isLost ||= answer.status === 201;
    return answer.status === 201 ? undefined : answer;
  });
  await cluster.put('unheard', inputs);
  await cluster.expectTrained('unheard-train-1', inputs);
  expect(isLost).toBe(true);
});

test.concurrent("an outage that outlasts a request's retries is outlasted by the step's", async () => {
  const mend = app.proxy.intercept(isWrite(/^models\/outage\/1\/model.json/), FAULTS['a 503']);
  await cluster.put('outage', inputs);
  // First in its batch, and then by itself.
  const tries = () => stepsOf(app, 'outage-train-1').filter((step) => step === 'run.publish').length;
  await until('publishing to fail twice', () => tries() >= 2);
  expect((await app.request('GET', 'models/outage')).status).toBe(404);
  mend();
  await cluster.expectTrained('outage-train-1', inputs);
});
