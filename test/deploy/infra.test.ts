// The templates against the code. `npm run check:infra` parses them and checks their security.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { DEAD_LETTERS, TRIGGERS } from '../../infra/subscribe.js';
import { refusePrivateContainer } from '../../shared/engine/storage/accounts.ts';
import { ownServiceClient, workServiceClient } from '../../shared/engine/storage/azure-clients.ts';
import { CONTAINERS } from '../../shared/engine/storage/storage.ts';
import { captures, firstMessage, listAfter, packageApp, projectFile } from './support.ts';

/** These serve static files, which hold no data. */
const CONSOLE_FILES = ['consolePage', 'consoleAsset'];

const [main, storage, workStorage, app] = ['main', 'storage', 'work-storage', 'app'].map((name) =>
  projectFile(`infra/${name}.bicep`),
);

/** The template's app settings, with placeholders for what Azure fills in. */
function appSettings() {
  const [block] = captures(app, /required: \{\n(.*?)\n {4}}/gs);
  const filledIn = (value) =>
    value
      .replace(/^account\.properties\.primaryEndpoints\.(\w+)$/, 'https://acme.$1.core.windows.net/')
      .replace(/^workAccount\.properties\.primaryEndpoints\.blob$/, 'https://acmework.blob.core.windows.net/')
      .replace('string(instanceMemoryMB)', '4096')
      .replace(/^'(.*)'$/, '$1');
  return Object.fromEntries(
    [...block.matchAll(/(\w+): (.*)/g)].map(([, name, value]) => [name, filledIn(value)]),
  );
}

test("the containers are the code's, and pipelines can't read the template's own", () => {
  expect(listAfter(storage, 'var appContainers =')).toEqual(CONTAINERS);
  const own = listAfter(storage, 'var privateContainers =');
  expect(own).toEqual([...captures(app, /primaryEndpoints\.blob}([\w-]+)'/g), DEAD_LETTERS]);
  for (const container of own) expect(() => refusePrivateContainer(container)).toThrow("the app's own state");
});

test('the settings lead the storage client to the account, by identity', () => {
  const settings = appSettings();
  const credential = { getToken: () => Promise.reject(new Error('No request is sent')) };
  const client = ownServiceClient(settings, credential);
  expect(client.getContainerClient('models').url).toBe('https://acme.blob.core.windows.net/models');
  expect(client.credential).toBe(credential);
  expect(settings).toMatchObject({
    AzureWebJobsStorage__credential: 'managedidentity',
    AzureWebJobsStorage__clientId: 'identity.properties.clientId',
    AzureWebJobsStorage__queueServiceUri: 'https://acme.queue.core.windows.net/',
    AzureWebJobsStorage__tableServiceUri: 'https://acme.table.core.windows.net/',
  });
});

test('soft delete is on, but not in the account that the settings name for work blobs', () => {
  const retention = (template) => captures(template, /[dD]eleteRetentionPolicy: \{\s+enabled: (\w+)/g);
  expect([storage, workStorage].map(retention)).toEqual([
    ['true', 'true'],
    ['false', 'false'],
  ]);
  const credential = { getToken: () => Promise.reject(new Error('No request is sent')) };
  const client = workServiceClient(appSettings(), credential);
  expect([client.url, client.credential]).toEqual(['https://acmework.blob.core.windows.net/', credential]);
  expect(captures(workStorage, /containers@.*\n.*\n {2}name: '(\w+)'/g)).toEqual(['work']);
  expect(app).toContain('scope: workAccount');
});

test("each of azd's options has the template's default, and its row in the manual", () => {
  const { parameters } = JSON.parse(projectFile('infra/main.parameters.json'));
  const options = Object.entries(parameters).filter(([, { value }]) => value.includes('='));
  expect(options.length).toBeGreaterThan(0);
  for (const [name, { value }] of options) {
    const [variable, byDefault] = value.slice(2, -1).split('=');
    expect(main).toMatch(new RegExp(`^param ${name} \\w+ = ${byDefault}$`, 'm'));
    expect(projectFile('docs/deploy.md')).toMatch(
      new RegExp(`^\\| \`${variable}\` \\| \`?${byDefault}\\b`, 'm'),
    );
  }
});

test('under those settings, the packaged app has the triggers that are subscribed, and asks for keys', async () => {
  const functions = await firstMessage(
    'list-functions.ts',
    [join(packageApp(), 'dist/functions.js')],
    appSettings(),
  );
  const ofType = (type) => functions.filter((trigger) => trigger.type === type);

  const blobTriggers = ofType('blobTrigger');
  expect(Object.fromEntries(blobTriggers.map(({ name, path }) => [name, path.split('/')[0]]))).toEqual(
    TRIGGERS,
  );
  for (const trigger of blobTriggers) {
    expect(trigger).toMatchObject({
      source: 'EventGrid',
      connection: 'AzureWebJobsStorage',
      properties: { supportsDeferredBinding: 'true' },
    });
  }
  expect(ofType('queueTrigger')).toMatchObject([{ queueName: 'webjobs-blobtrigger-poison' }]);

  const routes = ofType('httpTrigger');
  expect(routes.find(({ name }) => name === 'predict').authLevel).toBe('function');
  expect(routes.find(({ name }) => name === 'health').route).toBe('health');
  const open = routes.filter(({ authLevel }) => authLevel !== 'function');
  expect(open.map(({ name }) => name).filter((name) => !CONSOLE_FILES.includes(name))).toEqual(['health']);
  expect(open.flatMap(({ methods }) => methods).filter((method) => method !== 'GET')).toEqual([]);
  expect(routes.filter(({ route }) => /^(admin|runtime)/i.test(route))).toEqual([]);

  const tuned = Object.keys(JSON.parse(projectFile('host.json')).logging.logLevel);
  for (const name of captures(tuned.join(' '), /\bFunction\.(\w+)/g))
    expect(functions.map((trigger) => trigger.name)).toContain(name);
});

test('azd finds its service, its package, its parameters, and the outputs that the hook reads', () => {
  const { services } = parse(projectFile('azure.yaml'));
  expect(Object.keys(services)).toEqual(captures(app, /'azd-service-name': '(\w+)'/g));
  expect(services.app).toMatchObject({ dist: 'deploy', remoteBuild: false });
  for (const { posix, windows } of Object.values(services.app.hooks)) expect(windows.run).toBe(posix.run);

  const { parameters } = JSON.parse(projectFile('infra/main.parameters.json'));
  expect(Object.keys(parameters)).toEqual(captures(main, /^param (\w+)/gm));
  const hook = projectFile('infra/postdeploy.js') + projectFile('infra/subscribe.js');
  expect(captures(main, /^output (\w+)/gm)).toEqual(
    expect.arrayContaining(captures(hook, /\b((?:BLOBFIT|AZURE)_[A-Z_]+)/g)),
  );
});
