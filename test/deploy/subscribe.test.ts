// The hook against a loopback mock of the app and Azure Resource Manager.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { subscribe } from '../../infra/subscribe.js';
import { ROOT, scratchFolder } from '../support/files.ts';

const KEY = 'SECRET+key/of_blobs==';
const state = (status, error) => () => [200, { status, error }];
const WORKING = {
  health: () => [200, { status: 'ok' }],
  keys: () => [200, { masterKey: 'SECRET-master', systemKeys: { blobs_extension: KEY } }],
  subscription: () => [201, { properties: { provisioningState: 'Creating' } }],
  operation: state('Succeeded'),
};

/** Gives these answers, and then the last for ever. */
const inTurn =
  (...answers) =>
  (...request) =>
    (answers.length > 1 ? answers.shift() : answers[0])(...request);

async function startAzure(answers = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const body = JSON.parse((await text(request)) || 'null');
    const [kind] = /health|keys|subscription|operation/.exec(url.toLowerCase());
    requests.push({ kind, method, url, body, authorization: headers.authorization });
    const [status, answer] = (answers[kind] ?? WORKING[kind])(body);
    if (status === 201) response.setHeader('Azure-AsyncOperation', `http://${headers.host}/operations/1`);
    response.writeHead(status).end(JSON.stringify(answer));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const outputs = {
    BLOBFIT_URL: url,
    BLOBFIT_MANAGEMENT_URL: `${url}/`,
    BLOBFIT_APP_ID: '/sites/app',
    BLOBFIT_TOPIC_ID: '/systemTopics/topic',
    BLOBFIT_ACCOUNT_ID: '/storageAccounts/account',
  };
  const log = [];
  const credential = { getToken: async () => ({ token: 'token' }) };
  const run = () => subscribe(outputs, { credential, log: (line) => log.push(line), pauseMilliseconds: 0 });
  return { outputs, requests, log, run };
}

test('each container is subscribed to its own function, with dead-lettering', async () => {
  const { outputs, requests, run } = await startAzure();
  await run();
  expect(requests[0]).toMatchObject({ kind: 'health', authorization: undefined });
  const puts = requests.filter(({ method }) => method === 'PUT');
  const subscribed = puts.map(({ url, body: { properties } }) => {
    const webhook = new URL(properties.destination.properties.endpointUrl);
    expect(webhook.origin + webhook.pathname).toBe(`${outputs.BLOBFIT_URL}/runtime/webhooks/blobs`);
    expect(webhook.searchParams.get('code')).toBe(KEY);
    expect(properties.deadLetterWithResourceIdentity.deadLetterDestination.properties).toEqual({
      resourceId: '/storageAccounts/account',
      blobContainerName: 'dead-letters',
    });
    return [url.split('?')[0], properties.filter.subjectBeginsWith, webhook.searchParams.get('functionName')];
  });
  expect(subscribed).toEqual(
    Object.entries({ data: 'ingestData', pipelines: 'ingestPipeline', score: 'ingestScore' }).map(
      ([container, name]) => [
        `/systemTopics/topic/eventSubscriptions/${container}`,
        `/blobServices/default/containers/${container}/blobs/`,
        `Host.Functions.${name}`,
      ],
    ),
  );
});

test('it waits for the app, the key and the handshake, and tries a failed subscription again', async () => {
  const { requests, log, run } = await startAzure({
    health: inTurn(() => [503, {}], WORKING.health),
    keys: inTurn(() => [200, { systemKeys: {} }], WORKING.keys),
    operation: inTurn(state('InProgress'), state('Failed', { message: 'No role yet' }), WORKING.operation),
  });
  await run();
  expect(log).toContain('Waiting for the subscription to data: its state is Failed. No role yet');
  expect(requests.map(({ method }) => method).join(' ')).toBe(
    'GET GET POST POST PUT GET GET PUT GET PUT GET PUT GET',
  );
});

test('an app that registered no functions fails the deployment', async () => {
  const { requests, run } = await startAzure({ health: () => [404, {}] });
  await expect(run()).rejects.toThrow('Gave up waiting for the app to answer: its health route gives 404');
  expect(requests.filter(({ kind }) => kind !== 'health')).toEqual([]);
});

test('a refusal is not waited on', async () => {
  const { requests, run } = await startAzure({
    keys: () => [403, { error: { code: 'AuthorizationFailed' } }],
  });
  await expect(run()).rejects.toThrow('AuthorizationFailed');
  expect(requests).toHaveLength(2);
});

test.each([400, 403, 200])('an error that quotes the webhook shows no key: %i', async (status) => {
  const { log, run } = await startAzure({
    subscription({ properties }) {
      const url = properties.destination.properties.endpointUrl;
      const message = `Handshake failed: ${url} ${decodeURIComponent(url)} ${encodeURIComponent(url)}`;
      return [status, { status: 'Failed', error: { message } }];
    },
  });
  const { message } = await run().catch((error) => error);
  expect(message).toContain('Handshake failed');
  expect([message, ...log].join('\n')).not.toMatch(/SECRET|of_blobs/);
});

test.skipIf(process.platform === 'win32')('the hook signs in through azd', async () => {
  // Answered at once, since the real hook pauses for seconds between polls.
  const { outputs, requests } = await startAzure({
    subscription: () => [200, { properties: { provisioningState: 'Succeeded' } }],
  });
  const tools = scratchFolder();
  const token = JSON.stringify({ token: 'from-azd', expiresOn: '2100-01-01T00:00:00Z' });
  writeFileSync(join(tools, 'azd'), `#!/bin/sh\necho '${token}'\n`, { mode: 0o755 });
  const { stdout } = await promisify(execFile)(process.execPath, ['infra/postdeploy.js'], {
    cwd: ROOT,
    env: { ...outputs, PATH: tools },
  });
  expect(stdout).toContain('Uploads to score now reach ingestScore.');
  expect(requests.at(-1).authorization).toBe('Bearer from-azd');
});
