// Slow links, other tools' blocks and a second account, on one app whose short-lived blobs lie in that account.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { azureStorage, createContainers } from '../../shared/engine/storage/azure-storage.ts';
import { BlobConflict } from '../../shared/engine/storage/blob-store.ts';
import { blobClient, eventually, startInstance } from '../support/app.ts';
import {
  connectionStringFor,
  DEVELOPMENT_ACCOUNT,
  DEVELOPMENT_KEY,
  startAzurite,
} from '../support/azurite.ts';
import { blobfit } from '../support/command.ts';
import { speedUpClock, withFastClock } from '../support/fast-clock.js';
import { scratchFolder } from '../support/files.ts';
import { isWrite, startProxy } from '../support/proxy.ts';
import { startSlowLink } from '../support/slow-link.ts';
import { CHURN_ROW, churnCsv, churnPipeline, churnRows, toCsv } from '../support/synthetic.ts';

const MIB = 2 ** 20;
/** On this clock, the 30 s that a connection may be silent pass in 0.75 s. */
const SPEED_UP = 40;
const ONE_MEGABIT = (SPEED_UP * 1_000_000) / 8;

let azurite;
let app;
let main;
let work;
let settings;

beforeAll(async () => {
  const accounts = [DEVELOPMENT_ACCOUNT, 'workaccount'].map((name) => `${name}:${DEVELOPMENT_KEY}`);
  azurite = await startAzurite({ env: { AZURITE_ACCOUNTS: accounts.join(';') } });
  settings = {
    AzureWebJobsStorage: azurite.connectionString,
    BLOBFIT_WORK_STORAGE: connectionStringFor(azurite.endpoints, 'workaccount'),
  };
  await createContainers(settings);
  app = await startInstance(azurite.connectionString, { env: settings });
  [main, work] = Object.values(settings).map(blobClient);
});
afterAll(async () => {
  await app?.stop();
  await azurite.stop();
});

function push(name, csv, env, pipeline = churnPipeline()) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, `${name}.yaml`), pipeline);
  writeFileSync(join(cwd, 'rows.csv'), csv);
  return blobfit(['push', `${name}.yaml`, 'rows.csv'], { cwd, env });
}

describe('at 1 Mbit/s', () => {
  async function slowLink(options) {
    const link = await startSlowLink(azurite, { bytesPerSecond: ONE_MEGABIT, ...options });
    onTestFinished(link.stop);
    return link;
  }
  async function slowStore(options) {
    const link = await slowLink(options);
    onTestFinished(speedUpClock(SPEED_UP));
    return { ...link, store: azureStorage({ AzureWebJobsStorage: link.connectionString }).container('work') };
  }

  test('push sends each byte once', async () => {
    const csv = toCsv(churnRows(60).map((row) => ({ ...row, note: 'x'.repeat(MIB / 10) })));
    const link = await slowLink();
    const env = { AzureWebJobsStorage: link.connectionString, ...withFastClock(SPEED_UP) };
    // No run is wanted, so the pipeline names a column that the file lacks.
    const { stderr } = await push('slow', csv, env, churnPipeline({ terms: 'absent' }));
    expect(stderr).toContain('"absent"');
    expect(String(await main.download('data/slow/rows.csv')) === csv).toBe(true);
    expect(link.bytes.up / csv.length).toBeLessThan(1.1);
  });

  test('a write and a read that outlast any silence go through once', async () => {
    const { store, bytes } = await slowStore();
    const content = randomBytes(5 * MIB);
    await store.write('long', [content.subarray(0, 7), content.subarray(7)]);
    expect(content.equals((await store.download('long')).bytes)).toBe(true);
    expect(Math.max(bytes.up, bytes.down) / content.length).toBeLessThan(1.1);
  });

  test('a block that stalls half way is sent again', async () => {
    const content = randomBytes(MIB / 8);
    const { store, bytes } = await slowStore({ stallAfter: content.length / 4, bytesPerSecond: MIB });
    await store.stageBlock('stalled', 'upload', 0, content);
    await store.commitBlocks('stalled', 'upload', 1);
    expect(content.equals(await main.download('work/stalled'))).toBe(true);
    expect(bytes.up / content.length).toBeGreaterThan(1.2);
  });
});

describe('on a link that stays silent', () => {
  let proxy;
  beforeAll(async () => {
    proxy = await startProxy(azurite);
  });
  afterAll(() => proxy.stop());
  const silence = () => new Promise(() => {});

  test('push gives up, says why, and leaves the stored file', async () => {
    await main.upload('data/silent/rows.csv', 'earlier');
    proxy.intercept(isWrite(/^data\/silent/), silence);
    const env = { AzureWebJobsStorage: proxy.connectionString, ...withFastClock(4 * SPEED_UP) };
    const { code, stderr } = await push('silent', churnCsv(20_000), env);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/stalled for \d+ s. Check the network/)]);
    expect(String(await main.download('data/silent/rows.csv'))).toBe('earlier');
  });

  test('a listing asks again for smaller pages', async () => {
    await main.upload('work/listed/a', 'a');
    proxy.intercept(({ query }) => query.get('prefix') === 'listed/' && !query.has('maxresults'), silence);
    onTestFinished(speedUpClock(SPEED_UP));
    const paths = [];
    const store = azureStorage({ AzureWebJobsStorage: proxy.connectionString }).container('work');
    for await (const { path } of store.list('listed/')) paths.push(path);
    expect(paths).toEqual(['listed/a']);
  });
});

describe("another tool's unfinished upload", () => {
  /** Azurite refuses ids of another length, as Azure does. */
  async function leaveBlock(path, idBytes) {
    const stage = (length) => main.blob(path).stageBlock(btoa('0'.repeat(length)), 'left over', 9);
    await stage(idBytes);
    await expect(stage(18)).rejects.toMatchObject({ code: 'InvalidBlobOrBlock' });
  }

  test.each([1, 5, 6, 64])('with ids of %i bytes mixes no uploads and loses no blob', async (idBytes) => {
    const path = `ids-${idBytes}/file`;
    // Each call has a store of its own, as it may have an instance of its own.
    const store = () => azureStorage(settings).container('work');
    const old = await store().write(path, [Buffer.from('old')]);
    await leaveBlock(`work/${path}`, idBytes);
    for (const upload of ['mine', 'theirs'])
      for (const index of [1, 0]) await store().stageBlock(path, upload, index, Buffer.from(upload + index));

    await expect(store().commitBlocks(path, 'mine', 3)).rejects.toThrow(BlobConflict);
    await expect(store().commitBlocks(path, 'mine', 2, { ifMatch: null })).rejects.toThrow(BlobConflict);
    expect(await store().stat(path)).toEqual(old);

    const info = await store().commitBlocks(path, 'mine', 2, { ifMatch: old.etag, contentType: 'text/csv' });
    expect(info).toEqual(await store().stat(path));
    expect(String(await main.download(`work/${path}`))).toBe('mine0mine1');
    expect((await main.blob(`work/${path}`).getProperties()).contentType).toBe('text/csv');
    expect(await main.list(`work/ids-${idBytes}/`)).toEqual([`work/${path}`]);
  });

  test('leaves a commit as safe to repeat as any other', async () => {
    const store = () => azureStorage(settings).container('work');
    await leaveBlock('work/repeated', 48);
    await store().stageBlock('repeated', 'mine', 0, Buffer.from('rows'));
    await store().commitBlocks('repeated', 'mine', 1);
    expect(await store().commitBlocks('repeated', 'mine', 1)).toMatchObject({ size: 4 });
  });

  test('that has used up the count of blocks is named, with the way out', async () => {
    const proxy = await startProxy(azurite);
    onTestFinished(proxy.stop);
    // Azurite has no such limit.
    const headers = { 'x-ms-error-code': 'BlockCountExceedsLimit' };
    proxy.intercept(isWrite(/full/), () => ({ status: 409, headers }));
    const store = azureStorage({ AzureWebJobsStorage: proxy.connectionString }).container('data');
    await expect(store.stageBlock('full', 'mine', 0, Buffer.from('a'))).rejects.toThrow('Use another name');
  });

  test('blocks neither push, nor the console, nor batch scoring, and starts no run', async () => {
    await leaveBlock('data/churn/rows.csv', 48);
    const pushed = await push('churn', churnCsv(300), settings, churnPipeline({ more: 'split: none' }));
    expect([pushed.code, pushed.stdout]).toEqual([0, expect.stringContaining('version 1')]);

    await leaveBlock('data/churn/more.csv', 1);
    const call = (method, rest, body) => app.request(method, `data/churn/uploads${rest}?file=more.csv`, body);
    const csv = churnCsv(200, 2);
    const { upload } = (await call('POST', '', csv)).body;
    for (const [block, text] of [csv.slice(0, 999), csv.slice(999)].entries())
      expect((await call('PUT', `/${upload}/${block}`, text)).status).toBe(200);
    expect(await main.list('data/churn/')).toEqual(['data/churn/rows.csv']);
    expect((await call('POST', `/${upload}`, { blocks: 2 })).status).toBe(200);
    expect(String(await main.download('data/churn/more.csv'))).toBe(csv);
    expect((await app.finished('churn-train-2')).summary.rows).toMatchObject({ train: 500 });

    await main.upload('predictions/churn/new.csv', 'earlier');
    await leaveBlock('predictions/churn/new.csv', 4);
    await main.upload('score/churn/new.csv', churnCsv(400, 3));
    const scoring = await eventually('the scoring to end', async () =>
      (await app.runs('churn')).find(({ kind, finishedAt }) => kind === 'score' && finishedAt),
    );
    expect(scoring.status).toBe('succeeded');
    const lines = (text) => String(text).trim().split('\n');
    const firstCells = (text) => lines(text).map((line) => line.split(',').slice(0, 5).join());
    expect(firstCells(await main.download('predictions/churn/new.csv'))).toEqual(lines(churnCsv(400, 3)));
    expect(await main.list('predictions/')).toEqual(['predictions/churn/new.csv']);
    expect(await app.runs('churn')).toHaveLength(3);
  });
});

describe('the second account', () => {
  const folders = (paths) => [...new Set(paths.map((path) => path.split('/')[1]))];

  test('has the short-lived blobs of those runs, and the first has their records', async () => {
    expect(folders(await work.list('work/')).filter((name) => name !== 'scratch')).toEqual(['cache']);
    const lasting = folders(await main.list('work/'));
    expect(lasting).toEqual(expect.arrayContaining(['runs', 'uploads']));
    expect(lasting.filter((name) => ['scratch', 'cache'].includes(name))).toEqual([]);

    const store = azureStorage(settings).container('work');
    await store.write('scratch/probe/a', [Buffer.from('a')]);
    expect(await work.list('work/scratch/probe/')).toEqual(['work/scratch/probe/a']);
  });

  test('holds nothing that an app without it needs', async () => {
    await app.stop();
    app = await startInstance(azurite.connectionString);
    expect((await app.predict('churn', CHURN_ROW)).status).toBe(200);
    await main.upload('data/churn/last.csv', churnCsv(100, 4));
    const run = await app.finished('churn-train-3');
    expect(run).toMatchObject({ status: 'succeeded', version: 3, summary: { rows: { train: 600 } } });
  });

  test('is closed to pipelines, even if the operator allows it', () => {
    const allowed = { BLOBFIT_ALLOWED_ACCOUNTS: `workaccount=${azurite.endpoints.blob}/workaccount` };
    const place = { kind: 'account', account: 'workaccount', container: 'work', access: { by: 'anonymous' } };
    expect(() => azureStorage({ ...settings, ...allowed }).open(place)).toThrow("the app's own state");
  });

  test('is named by a setting whose faults quote no secret', () => {
    const open = () => azureStorage({ ...settings, BLOBFIT_WORK_STORAGE: 'AccountKey=hush' });
    expect(open).toThrow('Set BLOBFIT_WORK_STORAGE');
    expect(open).not.toThrow('hush');
  });
});
