import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { BlobServiceClient } from '@azure/storage-blob';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startAzurite } from '../../support/azurite.ts';
import { isWrite, startProxy } from '../../support/proxy.ts';
import { buildFixture, eventually } from './harness.ts';

let azurite, fixture;

beforeAll(async () => {
  [azurite, fixture] = await Promise.all([startAzurite(), buildFixture()]);
});
afterAll(() => Promise.all([fixture?.remove(), azurite?.stop()]));

async function newHost({ connectionString = azurite.connectionString, ...options } = {}) {
  const host = await fixture.host(connectionString, { leaseSeconds: 1, ...options });
  onTestFinished(host.kill);
  return host;
}

const range = (length) => Array.from({ length }, (_, index) => index);
const step = (value, more) => ({ step: { value, key: value, ...more } });
const begun = (host) => host.said('step').map(({ key }) => key);
const hasBegun = (host, count) => eventually(() => expect(begun(host).length).toBeGreaterThanOrEqual(count));

/** Stands between a host and the blob service; `faultOf` chooses what befalls each request. */
async function faultyProxy(faultOf) {
  const server = createServer((incoming, outgoing) => {
    const fault = faultOf(incoming);
    if (typeof fault === 'number') return outgoing.writeHead(fault).end();
    if (fault === 'cut') return outgoing.destroy();
    const { method, headers } = incoming;
    const forwarded = request(azurite.endpoints.blob + incoming.url, { method, headers }, (answer) => {
      if (fault === 'lose the answer') answer.resume().on('end', () => outgoing.destroy());
      else answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    });
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return azurite.connectionString.replace(
    azurite.endpoints.blob,
    `http://127.0.0.1:${server.address().port}`,
  );
}

test('two hosts share a wave, and one finishes what the other died holding', async () => {
  const [first, second] = await Promise.all([newHost(), newHost()]);
  const gate = fixture.gate();
  const wave = range(6).map((value) => step(value, { waitFor: gate.file }));
  const id = await first.start([{ sub: [{ all: wave }] }, step('last')]);
  await Promise.all([hasBegun(first, 2), hasBegun(second, 2)]);
  await first.kill();
  gate.open();
  expect((await second.ended(id)).output).toEqual([[range(6)], 'last']);
  expect(new Set(begun(second))).toEqual(new Set([...range(6), 'last']));
});

test('after a kill, a new host resumes runs and blob events, and repeats nothing that was finished', async () => {
  const data = BlobServiceClient.fromConnectionString(azurite.connectionString).getContainerClient('data');
  const upload = (name) => data.getBlockBlobClient(name).upload('x', 1);
  const fired = (host) => host.said('onData').map(({ descriptor }) => descriptor.BlobName);
  const gate = fixture.gate();
  const options = { env: { GATE: gate.file } };
  await data.create();

  const first = await newHost(options);
  await upload('finished');
  await eventually(() => expect(fired(first)).toEqual(['finished']));
  await upload('held');
  const id = await first.start([step('finished'), { sub: [step('held', { waitFor: gate.file })] }]);
  await hasBegun(first, 2);
  await eventually(() => expect(fired(first)).toContain('held'));
  await first.kill();
  await upload('while down');
  gate.open();

  const second = await newHost(options);
  expect((await second.ended(id)).output).toEqual(['finished', ['held']]);
  expect(begun(second)).toEqual(['held']);
  await eventually(() => expect(new Set(fired(second))).toEqual(new Set(['held', 'while down'])));
});

test('a host that blocks past its lease is overtaken, and its late outcome changes nothing', async () => {
  const [blocked, later] = [fixture.gate(), fixture.gate()];
  const first = await newHost({ env: { BLOCK_FOR: blocked.file } });
  const id = await first.start([step('twice'), step('next', { waitFor: later.file })]);
  const second = await newHost();
  await eventually(() => expect(begun(second)).toEqual(['twice', 'next']));
  blocked.open();
  await eventually(() =>
    expect(first.log).toContainEqual(expect.objectContaining({ trigger: 'activityTrigger' })),
  );
  later.open();
  expect((await first.ended(id)).output).toEqual(['twice', 'next']);
});

test('Ctrl-C hands activities back without waiting for the lease', async () => {
  const gate = fixture.gate();
  const first = await newHost({ leaseSeconds: 3600 });
  const id = await first.start([step('handed back', { waitFor: gate.file })]);
  await hasBegun(first, 1);
  await first.ctrlC();
  gate.open();
  expect((await (await newHost()).ended(id)).output).toEqual(['handed back']);
});

test('errors, cut connections and lost answers neither lose nor repeat an activity', async () => {
  const faults = [500, undefined, 'lose the answer', undefined, 503, undefined, undefined, 'cut', undefined];
  let requests = 0;
  const connectionString = await faultyProxy(({ url }) =>
    url.includes('fixture-runs') ? faults[requests++ % faults.length] : undefined,
  );
  const host = await newHost({ connectionString });
  const waves = range(2).map((wave) => range(3).map((index) => 3 * wave + index));
  const { output } = await host.run(waves.map((wave) => ({ all: wave.map((value) => step(value)) })));
  expect(output).toEqual(waves);
  expect(begun(host)).toEqual(range(6));
});

test('an outcome that falls in an outage is kept until storage is back', async () => {
  let down = false;
  const host = await newHost({ connectionString: await faultyProxy(() => (down ? 'cut' : undefined)) });
  const gate = fixture.gate();
  const id = await host.start([step('kept', { waitFor: gate.file }), step('next')]);
  await hasBegun(host, 1);
  down = true;
  gate.open();
  await eventually(() => expect(JSON.stringify(host.log)).toContain('Running orchestrations failed'));
  down = false;
  expect((await host.ended(id)).output).toEqual(['kept', 'next']);
  expect(begun(host)).toEqual(['kept', 'next']);
});

test('hosts share a timer, and what was missed fires once', async () => {
  const service = BlobServiceClient.fromConnectionString(azurite.connectionString);
  const container = service.getContainerClient('azure-webjobs-hosts');
  await container.createIfNotExists();
  const status = container.getBlockBlobClient('timers/local/Host.Functions.onTimer/status');
  await status.upload('', 0, { metadata: { last: String(Date.now() - 3_600_000) } });
  const hosts = await Promise.all([1, 2].map(() => newHost({ env: { SCHEDULE: '* * * * * *' } })));
  const ticks = () => hosts.flatMap((host) => host.said('onTimer')).sort((a, b) => a.at - b.at);
  await eventually(() => expect(ticks().length).toBeGreaterThanOrEqual(3));
  const [first, ...later] = ticks();
  expect([first.isPastDue, later[0].isPastDue]).toEqual([true, false]);
  expect(later.length).toBeLessThanOrEqual(Math.ceil((later.at(-1).at - first.at) / 1000) + 1);
});

test('as on Azure, two racing starts both succeed, and an activity that outlasts functionTimeout fails', async () => {
  // Each start has looked for the run before either writes it.
  const proxy = await startProxy(azurite);
  onTestFinished(proxy.stop);
  const writes = proxy.hold(isWrite(/active\/race/), 2);
  const appDirectory = fixture.withHostJson({ functionTimeout: '00:00:01' });
  const host = await newHost({ connectionString: proxy.connectionString, appDirectory });
  const start = () => host.start([step('slow', { waitFor: fixture.gate().file })], 'race');
  const starts = Promise.all([start(), start()]);
  await writes.reached;
  writes.release();
  expect(await starts).toEqual(['race', 'race']);
  expect((await host.ended('race')).output).toContain('functionTimeout of 1 s');
});
