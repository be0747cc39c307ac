import { expect, test } from 'vitest';
import { publish } from '../../shared/app/registry/publish.ts';
import { ingest } from '../../shared/app/runs/ingest.ts';
import { planScoring } from '../../shared/app/runs/scoring-steps.ts';
import { stepContext } from '../support/flows.ts';
import { csvOf, SHOP_MODEL, shopRows } from './support.ts';

async function queuedRun() {
  const context = stepContext();
  const { storage } = context;
  const release = (origin) =>
    publish(storage, {
      name: 'shop',
      origin,
      inputsTakenAt: new Date().toISOString(),
      model: SHOP_MODEL,
      report: () => '',
      judge: () => ({}),
    });
  const upload = (rows) =>
    storage.container('score').write('shop/a.csv', [Buffer.from(csvOf(shopRows(rows)))]);
  await release('first');
  await upload(5);
  const services = { storage, launch: async () => {}, settings: {} };
  const { run } = await ingest({ container: 'score', path: 'shop/a.csv' }, services);
  async function plan() {
    const { job } = await planScoring(null, { ...context, run, pipeline: 'shop', settings: {} });
    return context.work.get(job);
  }
  return { release, upload, plan };
}

test('a plan that is made again after a promotion keeps its version', async () => {
  const { release, plan } = await queuedRun();
  expect((await plan()).model.version).toBe(1);
  expect((await release('second')).held).toBeUndefined();
  expect((await plan()).model.version).toBe(1);
});

test('a run does not take a later upload than its own', async () => {
  const { upload, plan } = await queuedRun();
  await upload(6);
  await expect(plan()).rejects.toMatchObject({ code: 'source-changed' });
});
