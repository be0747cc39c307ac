import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { azureStorage, createContainers } from '../../../shared/engine/storage/azure-storage.ts';
import { BlobConflict } from '../../../shared/engine/storage/blob-store.ts';
import { connectionStringFor, startAzurite } from '../../support/azurite.ts';
import { bytesOf, collect, textOf } from './support.ts';

vi.mock('node:timers/promises', () => ({ setTimeout: async () => {} }));

const answerWith = (status) => (_, response) => response.writeHead(status).end();
const FAULTS = {
  'a 500': answerWith(500),
  'a 503': answerWith(503),
  'a cut before the request arrives': (_, response) => response.destroy(),
  'a cut that loses the answer': async (forward, response) => {
    await forward();
    response.destroy();
  },
  'a cut in the middle of the body': async (forward, response) => {
    const { status, headers, body } = await forward();
    if (body.length === 0) response.destroy();
    else
      response.writeHead(status, headers).write(body.subarray(0, body.length >> 1), () => response.destroy());
  },
};

async function pass(forward, response) {
  const { status, headers, body } = await forward();
  response.writeHead(status, headers).end(body);
}

let azurite;
let proxy;
let store;
let direct;
/** Handles each request to the proxy, given its number. */
let plan;
let requests = 0;

beforeAll(async () => {
  azurite = await startAzurite();
  proxy = createServer((incoming, response) => {
    const forward = async () => {
      const { url, method, headers } = incoming;
      const [answer] = await once(
        incoming.pipe(request(azurite.endpoints.blob + url, { method, headers })),
        'response',
      );
      return { status: answer.statusCode, headers: answer.headers, body: await buffer(answer) };
    };
    plan(requests++)(forward, response);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const blob = `http://127.0.0.1:${proxy.address().port}`;
  store = azureStorage({ AzureWebJobsStorage: connectionStringFor({ blob }) }, { pageSize: 1 }).container(
    'work',
  );
  await createContainers({ AzureWebJobsStorage: azurite.connectionString });
  direct = azureStorage({ AzureWebJobsStorage: azurite.connectionString }).container('work');
});
afterEach(() => {
  requests = 0;
  vi.useRealTimers();
});
afterAll(async () => {
  proxy.closeAllConnections();
  proxy.close();
  await azurite.stop();
});

describe.each(Object.entries(FAULTS))('%s', (name, fault) => {
  test('is survived by every operation', async () => {
    const failOnce = (operation) => {
      const first = requests;
      plan = (number) => (number === first ? fault : pass);
      return operation();
    };
    const path = `${name}/a`;
    const text = 'some text '.repeat(1000);
    const made = await failOnce(() => store.write(path, [bytesOf('first')], { ifMatch: null }));
    const info = await failOnce(() => store.write(path, [bytesOf(text)], { ifMatch: made.etag }));
    expect(await failOnce(() => store.stat(path))).toEqual(info);
    expect(textOf((await failOnce(() => store.download(path))).bytes)).toBe(text);
    expect(textOf(await failOnce(() => store.readRange(path, info.etag, 5, 9000)))).toBe(text.slice(5, 9000));
    await failOnce(() => store.stageBlock(`${name}/b`, 'upload', 0, bytesOf('block')));
    const joined = await failOnce(() => store.commitBlocks(`${name}/b`, 'upload', 1, { ifMatch: null }));
    plan = (number) => (number % 2 ? fault : pass);
    expect(await collect(store.list(`${name}/`))).toEqual([info, joined]);
    await failOnce(() => store.delete(path));
    expect(await direct.stat(path)).toBeUndefined();
  });
});

test("a repeated write does not take another's blob for its own", async () => {
  const beaten = async (_, response) => {
    await direct.write('contested', [bytesOf('theirs')], { ifMatch: null });
    response.destroy();
  };
  plan = (number) => (number === 0 ? beaten : pass);
  await expect(store.write('contested', [bytesOf('theirs')], { ifMatch: null })).rejects.toThrow(
    BlobConflict,
  );
});

test('a connection that falls silent in the middle of a body is given up', async () => {
  await direct.write('slow', [bytesOf('all of it')]);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const stall = async (forward, response) => {
    const { status, headers, body } = await forward();
    response.writeHead(status, headers).write(body.subarray(0, 2));
    const timer = setInterval(() => {
      clearInterval(timer);
      vi.advanceTimersByTime(60_000);
    }, 50);
  };
  plan = (number) => (number === 0 ? stall : pass);
  expect(textOf((await store.download('slow')).bytes)).toBe('all of it');
});

test('an outage ends in a plain error after six attempts', async () => {
  plan = () => FAULTS['a 503'];
  const error = await store.stat('any').catch((caught) => caught);
  expect(requests).toBe(6);
  expect(error.message).toContain('container work: 503');
  expect(inspect(error, { depth: 9 })).not.toContain('SharedKey');
});
