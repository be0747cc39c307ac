import { randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { BlobServiceClient } from '@azure/storage-blob';
import { QueueServiceClient } from '@azure/storage-queue';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startHost } from '../../../local/host/host.ts';
import { startAzurite } from '../../support/azurite.ts';
import { ROOT, scratchFolder } from '../../support/files.ts';
import { buildFixture, eventually, HOST_JSON } from './harness.ts';

let azurite, fixture, host, blobs;

beforeAll(async () => {
  [azurite, fixture] = await Promise.all([startAzurite(), buildFixture()]);
  host = await fixture.host(azurite.connectionString);
  blobs = BlobServiceClient.fromConnectionString(azurite.connectionString);
});
afterAll(() => Promise.all([fixture?.remove(), azurite?.stop()]));

async function names(container) {
  const found = [];
  for await (const { name } of blobs.getContainerClient(container).listBlobsFlat()) found.push(name);
  return found;
}

describe('starting', () => {
  const start = (options) =>
    startHost({ port: 0, connectionString: azurite.connectionString, log() {}, ...options });
  const appWith = (source, hostJson = HOST_JSON) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'host.json'), JSON.stringify(hostJson));
    writeFileSync(join(folder, 'package.json'), '{"main":"app.mjs"}');
    writeFileSync(
      join(folder, 'app.mjs'),
      `import { app } from '@azure/functions'; const handler = () => {}; ${source}`,
    );
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
    return folder;
  };

  test.each([
    ['throw new Error("no settings")', /failed to load: no settings/],
    ['', /registered no functions/],
    ['app.get("a", handler); app.get("A", handler)', /Rename the function "A"/],
    ['app.get("admin", handler)', /reserves routes/],
    ['app.timer("t", { schedule: "00:05:00", handler })', /does not support the schedule "00:05:00"/],
    [
      'app.storageBlob("b", { path: "data", source: "EventGrid", handler })',
      /does not support the Event Grid/,
    ],
  ])('refuses the app `%s`', async (source, message) => {
    const started = fixture.host(azurite.connectionString, { appDirectory: appWith(source) });
    await expect(started).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringMatching(message),
    });
  });

  test('names a bad setting in host.json', async () => {
    const appDirectory = appWith('', { version: '2.0', extensions: { durableTask: { hubName: 'my-hub' } } });
    await expect(start({ appDirectory })).rejects.toThrow(/letters and digits.*hubName/s);
  });

  test('names a busy port', async () => {
    const { port } = new URL(host.url);
    await expect(start({ appDirectory: appWith(''), port: Number(port) })).rejects.toMatchObject({
      code: 'port-in-use',
      message: expect.stringContaining(`Port ${port}`),
    });
  });
});

describe('HTTP', () => {
  const get = (path) => fetch(`${host.url}/v1/${path}`);
  const statusOf = async (url, options, send = (sent) => sent.end()) => {
    const sent = request(url, options);
    send(sent);
    const [response] = await once(sent, 'response');
    sent.destroy();
    return response.statusCode;
  };

  test('the first function by name wins, however specific a later route is', async () => {
    expect(await (await get('ITEMS/recent/?a=1&a=2&b=&c=x+y')).json()).toEqual({
      function: 'general',
      params: { id: 'recent' },
      query: { a: '1,2', b: '', c: 'x y' },
    });
  });

  test('binary bodies and headers pass both ways', async () => {
    const body = randomBytes(300_000);
    const response = await fetch(`${host.url}/v1/echo`, {
      method: 'POST',
      body,
      headers: { 'x-sent': 'hello' },
    });
    expect([response.status, response.headers.get('x-seen')]).toEqual([201, 'hello']);
    expect(Buffer.from(await response.arrayBuffer()).equals(body)).toBe(true);
  });

  test.each([
    ['echo', 404],
    ['../items/1', 404],
    ['silent', 204],
  ])('GET %s gives %i', async (path, status) => {
    expect((await get(path)).status).toBe(status);
  });

  test('a function that throws gives an empty 500, and its log lines and error go to the log', async () => {
    const response = await get('throws');
    expect([response.status, await response.text()]).toEqual([500, '']);
    await eventually(() =>
      expect(host.log.filter((entry) => entry.function === 'throws')).toMatchObject([
        { event: 'message', level: 'warning', message: 'about to throw' },
        { event: 'invocation', outcome: 'failed', error: 'boom at https://example.invalid/?sig=REDACTED' },
      ]),
    );
  });

  test('only its own Host and Origin are served', async () => {
    const statusWith = (headers) => statusOf(`${host.url}/v1/silent`, { headers });
    expect(await statusWith({ origin: host.url })).toBe(204);
    expect(await statusWith({ host: 'localhost:9', origin: 'http://localhost:9' })).toBe(204);
    for (const name of ['example.invalid', 'localhost.example.invalid']) {
      expect(await statusWith({ host: name })).toBe(403);
    }
    for (const origin of ['http://example.invalid', 'null', 'http://127.0.0.1:9']) {
      expect(await statusWith({ origin })).toBe(403);
    }
  });

  test('the app is given the connection string', async () => {
    expect(await (await get('setting')).text()).toBe(azurite.connectionString);
  });

  test('a body over 100 MB is refused, whether its length is declared or not', async () => {
    const size = 100 * 2 ** 20 + 1;
    const declared = { method: 'POST', headers: { 'content-length': size } };
    expect(await statusOf(`${host.url}/v1/echo`, declared, (sent) => sent.flushHeaders())).toBe(413);
    expect(
      await statusOf(`${host.url}/v1/echo`, { method: 'POST' }, (sent) => sent.write(Buffer.alloc(size))),
    ).toBe(413);
  });

  test("the durable client's endpoint needs its secret path and refuses pages", async () => {
    const { rpcBaseUrl } = await (await get('binding')).json();
    const post = (url, headers) => statusOf(url, { method: 'POST', headers });
    expect(await post(new URL('/guess/orchestrators/plans', rpcBaseUrl))).toBe(404);
    expect(await post(`${rpcBaseUrl}orchestrators/plans`, { origin: host.url })).toBe(403);
  });
});

describe.concurrent('blob triggers', () => {
  const upload = async (container, name, text) => {
    await blobs.getContainerClient(container).createIfNotExists();
    return blobs.getContainerClient(container).getBlockBlobClient(name).upload(text, text.length);
  };
  const firings = (name) => host.said('onData').filter(({ descriptor }) => descriptor.BlobName === name);

  test('a nested blob arrives as a descriptor, again when overwritten, and again without its receipt', async () => {
    const name = 'taxi/year=2020/é 100%.csv';
    await upload('data', name, 'a,b');
    await eventually(() => expect(firings(name)).toHaveLength(1));
    expect(firings(name)[0]).toMatchObject({
      descriptor: { Connection: 'AzureWebJobsStorage', ContainerName: 'data', BlobName: name },
      metadata: { blobTrigger: `data/${name}`, name, properties: { contentLength: 3 } },
    });
    await upload('data', name, 'a,b,c');
    await eventually(() => expect(firings(name)).toHaveLength(2));
    const receipt = `blobreceipts/local/Host.Functions.onData/data/${name}`;
    await eventually(async () => {
      await blobs.getContainerClient('azure-webjobs-hosts').getBlobClient(receipt).deleteIfExists();
      expect(firings(name).length).toBeGreaterThan(2);
    });
  });

  test('without sdkBinding the bytes arrive, for names that fit the path', async () => {
    await upload('notes', 'a.csv', 'other');
    await upload('notes', 'b.txt', 'hello');
    await eventually(() => expect(host.said('onNote')).toEqual([{ text: 'hello' }]));
  });

  test('five failures put the event on the poison queue', async () => {
    const { etag } = await upload('data', 'bad.csv', 'x');
    await eventually(() => expect(host.said('onPoison')).toHaveLength(1));
    expect(firings('bad.csv')).toHaveLength(5);
    expect(host.said('onPoison')[0]).toMatchObject({
      message: {
        Type: 'BlobTrigger',
        FunctionId: 'Host.Functions.onData',
        BlobType: 'BlockBlob',
        ContainerName: 'data',
        BlobName: 'bad.csv',
        ETag: etag,
      },
      metadata: { dequeueCount: 1 },
    });
  });

  test('a message of a poison queue that fails stays there, hidden', async () => {
    const queue = QueueServiceClient.fromConnectionString(azurite.connectionString).getQueueClient(
      'hopeless-poison',
    );
    await queue.create();
    await queue.sendMessage(btoa('{}'));
    await eventually(() => expect(host.said('onHopeless')).not.toEqual([]));
    await upload('data', 'afterwards.csv', 'x');
    await eventually(() => expect(firings('afterwards.csv')).toHaveLength(1));
    expect(host.said('onHopeless')).toEqual([1]);
    expect((await queue.getProperties()).approximateMessagesCount).toBe(1);
  });
});

describe('orchestrations', () => {
  const step = (value, more) => ({ step: { value, key: randomUUID(), ...more } });
  const begun = () => host.said('step').map(({ key }) => key);

  test('values of every JSON type come back as they went', async () => {
    const values = ['text', '12', '', 0, 1.5, false, null, [1, [2]], { a: { b: 'é' } }];
    const status = await host.run([{ status: { at: 1 } }, { all: values.map((value) => step(value)) }]);
    expect(status).toMatchObject({ runtimeStatus: 'Completed', output: [values], customStatus: { at: 1 } });
  });

  test('any tree of calls, retries and restarts gives what plain evaluation gives', async () => {
    const { plan } = fc.letrec((tie) => ({
      plan: fc.oneof(
        { maxDepth: 2, depthSize: 'large' },
        fc.tuple(fc.nat(99), fc.nat(2)).map(([value, failures]) => ({
          plan: { ...step(value, { failures }), attempts: failures && 3 },
          result: value,
        })),
        tie('list').map(({ plans, result }) => ({ plan: { all: plans }, result })),
        tie('list').map(({ plans, result }) => ({ plan: { sub: plans }, result })),
        tie('list').map(({ plans, result }) => ({ plan: { sub: [step(0), { restart: plans }] }, result })),
      ),
      list: fc.array(tie('plan'), { minLength: 1, maxLength: 3 }).map((items) => ({
        plans: items.map((item) => item.plan),
        result: items.map((item) => item.result),
      })),
    }));
    const cases = fc.sample(plan, { seed: 1, numRuns: 10 });
    const statuses = await Promise.all(cases.map(({ plan }) => host.run([plan])));
    expect(statuses.map(({ output }) => output)).toEqual(cases.map(({ result }) => [result]));
  });

  test('a call that runs out of attempts can be caught, and later calls get their own results', async () => {
    const hopeless = { step: { key: 'hopeless', failures: 9 }, attempts: 3, caught: true };
    const flakyChild = { sub: [step('second time', { failures: 1 })], attempts: 2 };
    expect((await host.run([hopeless, flakyChild, step('last')])).output).toEqual([
      "Activity function 'step' failed: hopeless failed attempt 3",
      ['second time'],
      'last',
    ]);
  });

  test('a failure climbs through sub-orchestrations, and no payload reaches the log', async () => {
    const wave = { all: [step('private'), { step: { key: 'doomed', failures: 1 } }] };
    const { runtimeStatus, output } = await host.run([{ sub: [wave] }]);
    expect(runtimeStatus).toBe('Failed');
    expect(output).toMatch(/^Orchestrator function 'plans' failed: .*doomed failed attempt 1/);
    expect(output).toContain('at Microsoft.Azure.WebJobs');
    expect(JSON.stringify(host.log)).not.toContain('private');
  });

  test('as on Azure, the call after a failed Task.all waits for the rest of it', async () => {
    const gate = fixture.gate();
    const wave = [step(1, { waitFor: gate.file }), step(2, { key: 'fails early', failures: 1 })];
    const id = await host.start([{ all: wave, caught: true }, step('after', { key: 'after the wave' })]);
    await eventually(() => expect(begun()).toContain('fails early'));
    await host.run([step('takes its turn in the one free slot')]);
    expect(begun()).not.toContain('after the wave');
    gate.open();
    expect((await host.ended(id)).output).toEqual([expect.stringContaining('fails early'), 'after']);
  });

  test('timers fire, and one that loses Task.any holds nothing up', async () => {
    const { output } = await host.run([{ timer: 20 }, { any: [{ timer: 3_600_000 }, step('won')] }]);
    expect(output).toEqual([null, 'won']);
  });

  test("a late result of an earlier generation doesn't reach the next", async () => {
    const [early, late] = [fixture.gate(), fixture.gate()];
    const next = [step('new', { key: 'new', waitFor: late.file }), step('done', { key: 'done' })];
    const id = await host.start([
      { any: [step('old', { waitFor: early.file }), step(0)] },
      { restart: next },
    ]);
    await eventually(() => expect(begun()).toContain('new'));
    early.open();
    await host.run([step('needs the slot that the old activity held')]);
    late.open();
    expect((await host.ended(id)).output).toEqual(['new', 'done']);
  });

  test('continueAsNew bounds the history, and the version is kept', async () => {
    let plans = [{ version: true }, { sub: [{ version: true }] }];
    for (let round = 0; round < 15; round++) plans = [step(round), { restart: plans }];
    const { instanceId, output } = await host.ended(
      await host.client('startNew', 'plans', { input: plans, version: '6' }),
    );
    expect(output).toEqual(['6', ['7']]);
    const lengths = host.log
      .filter((entry) => entry.instanceId === instanceId)
      .map((entry) => entry.historyLength ?? 0);
    expect(Math.max(...lengths)).toBe(6);
  });

  test('an orchestrator that is not deterministic, or waits for an event, fails', async () => {
    expect((await host.ended(await host.client('startNew', 'fickle'))).output).toMatch(/Non-Deterministic/);
    expect((await host.run([{ event: 'never' }])).output).toMatch(/does not support .*external events/);
  });

  test('a running id is refused, an ended one runs again, and a purged one is unknown', async () => {
    await host.start([{ timer: 3_600_000 }], 'run é');
    await expect(host.start([], 'run é')).rejects.toThrow(/409/);
    await host.client('terminate', 'run é', 'enough');
    expect(await host.ended('run é')).toMatchObject({ runtimeStatus: 'Terminated', output: 'enough' });
    await host.client('terminate', 'run é', 'twice');
    expect((await host.ended(await host.start([step(2)], 'run é'))).output).toEqual([2]);
    await eventually(async () => expect(await names('fixture-runs')).not.toContain('active/run é'));
    expect(await host.client('purgeInstanceHistory', 'run é')).toEqual({ instancesDeleted: 1 });
    await expect(host.client('getStatus', 'run é')).rejects.toThrow(/404/);
    await expect(host.client('terminate', 'run é', '')).rejects.toThrow(/No instance/);
  });

  test('purging by time and status spares what does not match', async () => {
    const createdTimeFrom = new Date();
    const ids = await Promise.all([host.start([]), host.start([{ event: 'fails' }])]);
    await eventually(async () => {
      const stored = await names('fixture-runs');
      expect(stored).toEqual(expect.arrayContaining(ids.map((id) => `ended/${id}`)));
      expect(stored).not.toContain(`active/${ids[1]}`);
    });
    const purge = (filter) => host.client('purgeInstanceHistoryBy', { createdTimeFrom, ...filter });
    expect(await purge({ createdTimeTo: new Date(0) })).toEqual({ instancesDeleted: 0 });
    expect(await purge({ runtimeStatus: ['Failed'] })).toEqual({ instancesDeleted: 1 });
    expect((await host.client('getStatus', ids[0])).runtimeStatus).toBe('Completed');
    await expect(host.client('getStatus', ids[1])).rejects.toThrow(/404/);
  });

  test('bad ids and unknown orchestrators are refused', async () => {
    for (const id of ['@entity', 'x'.repeat(101)]) await expect(host.start([], id)).rejects.toThrow(/400/);
    await expect(host.start([], 'a/b')).rejects.toThrow(/404/);
    await expect(host.client('startNew', 'step')).rejects.toThrow(/not an orchestrator/);
  });

  test('as on Azure, terminating leaves a sub-orchestration running', async () => {
    const gate = fixture.gate();
    const id = await host.start([
      { sub: [step(1, { key: 'before', waitFor: gate.file }), step(2, { key: 'after' })] },
    ]);
    await eventually(() => expect(begun()).toContain('before'));
    await host.client('terminate', id, 'stop');
    gate.open();
    await eventually(() => expect(begun()).toContain('after'));
    expect((await host.ended(id)).runtimeStatus).toBe('Terminated');
  });

  test('only statuses are left, and no more activities ran at once than host.json allows', async () => {
    const gate = fixture.gate();
    const id = await host.start([
      { all: [1, 2, 3].map((value) => ({ sub: [step(value, { waitFor: gate.file })] })) },
    ]);
    await eventually(() => expect(host.said('step').at(-1).running).toBe(2));
    gate.open();
    await host.ended(id);
    expect(Math.max(...host.said('step').map(({ running }) => running))).toBe(2);
    await eventually(async () =>
      expect((await names('fixture-runs')).filter((name) => !/^ended\/\w{32}$/.test(name))).toEqual([]),
    );
  });
});
