import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import tls from 'node:tls';
import { inspect } from 'node:util';
import { BlobServiceClient, ContainerSASPermissions } from '@azure/storage-blob';
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { listSource } from '../../../shared/data/lake/list-source.ts';
import { azureStorage, createContainers } from '../../../shared/engine/storage/azure-storage.ts';
import { listDataFiles, openDataFile } from '../../../shared/engine/storage/data-files.ts';
import { parseLocation } from '../../../shared/engine/storage/location.ts';
import { add, deltaLog, metaData, protocol } from '../../data/lake/support.ts';
import { connectionStringFor, startAzurite } from '../../support/azurite.ts';
import { loopbackCertificate } from './certificate.ts';
import { bytesOf, textOf } from './support.ts';

const KEYS = { app: randomBytes(32).toString('base64'), partner: randomBytes(32).toString('base64') };
const ANONYMOUS = { by: 'anonymous' };
const IDENTITY = { by: 'identity' };
const SAS = { by: 'sas', setting: 'BLOBFIT_SAS_PARTNER' };

const madeIdentities = vi.hoisted(() => []);
vi.mock('@azure/identity', () => {
  const recording = (kind) =>
    class {
      constructor(...options) {
        madeIdentities.push([kind, ...options]);
      }
      getToken = credential.getToken;
    };
  const kinds = ['ManagedIdentityCredential', 'DefaultAzureCredential', 'ClientSecretCredential'];
  return Object.fromEntries(kinds.map((kind) => [kind, recording(kind)]));
});

/** Azurite checks a token's claims, though not its signature. */
function token(aud) {
  const now = Math.floor(Date.now() / 1000);
  const claims = {
    aud,
    iss: 'https://sts.windows.net/tenant/',
    iat: now - 60,
    nbf: now - 60,
    exp: now + 3600,
  };
  const parts = [{ alg: 'HS256', typ: 'JWT' }, claims, 'unsigned'];
  const text = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  return { token: text, expiresOnTimestamp: claims.exp * 1000 };
}
const credential = { getToken: vi.fn(async () => token('https://storage.azure.com')) };

let azurite;
let folder;
let settings;
let sasUrl;

beforeAll(async () => {
  const { cert, key } = loopbackCertificate();
  folder = mkdtempSync(join(tmpdir(), 'blobfit-test-'));
  writeFileSync(join(folder, 'cert.pem'), cert);
  writeFileSync(join(folder, 'key.pem'), key);
  const { connect } = tls;
  vi.spyOn(tls, 'connect').mockImplementation((options) => connect({ ...options, ca: cert }));
  azurite = await startAzurite({
    args: ['--oauth', 'basic', '--cert', join(folder, 'cert.pem'), '--key', join(folder, 'key.pem')],
    env: { AZURITE_ACCOUNTS: `app:${KEYS.app};partner:${KEYS.partner}` },
  });
  const { endpoints } = azurite;
  const partner = BlobServiceClient.fromConnectionString(
    connectionStringFor(endpoints, 'partner', KEYS.partner),
  );
  for (const [name, access] of [
    ['open', 'container'],
    ['blobs', 'blob'],
    ['closed'],
    ['models', 'container'],
  ]) {
    const { containerClient } = await partner.createContainer(name, { access });
    await containerClient.uploadBlockBlob('trips/a.csv', name, name.length);
  }
  sasUrl = (permissions, lifetime = 3_600_000) =>
    partner.getContainerClient('closed').generateSasUrl({
      permissions: ContainerSASPermissions.parse(permissions),
      expiresOn: new Date(Date.now() + lifetime),
    });
  settings = {
    AzureWebJobsStorage: connectionStringFor(endpoints, 'app', KEYS.app),
    BLOBFIT_ALLOWED_ACCOUNTS: ['partner', 'app'].map((name) => `${name}=${endpoints.blob}/${name}`).join(','),
    BLOBFIT_SAS_PARTNER: new URL(await sasUrl('rl')).search,
  };
  await createContainers(settings);
});
beforeEach(() => {
  credential.getToken.mockClear();
});
afterAll(async () => {
  await azurite.stop();
  rmSync(folder, { recursive: true });
});

async function read(text, access, changes = {}, options = { credential }) {
  const all = { ...settings, ...changes };
  const base = { place: { kind: 'container', container: 'data' }, path: '' };
  const storage = azureStorage(all, options);
  const [file] = await listDataFiles(storage, parseLocation(text, { base, access, settings: all }));
  return textOf(await openDataFile(storage, file).read(0, file.size));
}

const at = (container, path = 'trips') => `wasbs://${container}@partner.blob.core.windows.net/${path}`;

test('reads anonymously, and asks for no token', async () => {
  expect(await read(at('open'), ANONYMOUS)).toBe('open');
  expect(await read(`${azurite.endpoints.blob}/partner/open/trips/*.csv`, ANONYMOUS)).toBe('open');
  expect(await read(at('blobs', 'trips/a.csv'), ANONYMOUS)).toBe('blobs');
  expect(await read(at('models'), ANONYMOUS)).toBe('models');
  expect(credential.getToken).not.toHaveBeenCalled();
});

test('reads by a SAS, however the portal gave it', async () => {
  const url = await sasUrl('rl');
  for (const BLOBFIT_SAS_PARTNER of [url, new URL(url).search, new URL(url).search.slice(1)]) {
    expect(await read(at('closed'), SAS, { BLOBFIT_SAS_PARTNER })).toBe('closed');
  }
  expect(credential.getToken).not.toHaveBeenCalled();
});

test("reads a Delta table by OneLake's URL, at the endpoint that the operator gave", async () => {
  const endpoint = `${azurite.endpoints.blob}/partner`;
  const workspace = BlobServiceClient.fromConnectionString(
    connectionStringFor(azurite.endpoints, 'partner', KEYS.partner),
  ).getContainerClient('closed');
  const log = deltaLog([protocol(), metaData(), add('part-1.parquet')]);
  for (const [path, text] of Object.entries({ ...log, 'part-0.parquet': 'old', 'part-1.parquet': 'new' }))
    await workspace.uploadBlockBlob(`lake.Lakehouse/Tables/t/${path}`, text, text.length);
  const all = { ...settings, BLOBFIT_ALLOWED_ACCOUNTS: `onelake=${endpoint}` };
  const url = 'abfss://closed@onelake.dfs.fabric.microsoft.com/lake.Lakehouse/Tables/t';
  const location = parseLocation(url, { access: IDENTITY, settings: all });
  const { files } = await listSource(azureStorage(all, { credential }), location);
  expect(files.map(({ relativePath }) => relativePath)).toEqual(['part-1.parquet']);
});

test('reads by identity, with one token', async () => {
  expect(await read('abfss://closed@partner.dfs.core.windows.net/trips/', IDENTITY)).toBe('closed');
  expect(credential.getToken.mock.calls.map(([scopes]) => scopes)).toEqual([
    ['https://storage.azure.com/.default'],
  ]);
});

test('explains a denial, without the secret', async () => {
  const stranger = { credential: { getToken: async () => token('https://vault.azure.net') } };
  const denials = [
    [() => read(at('closed'), ANONYMOUS), 'anonymous listing'],
    [() => read(at('closed'), IDENTITY, {}, stranger), 'Storage Blob Data Reader'],
    [() => read(at('blobs'), SAS), 'BLOBFIT_SAS_PARTNER is for this container'],
    [async () => read(at('closed'), SAS, { BLOBFIT_SAS_PARTNER: await sasUrl('r') }), 'read and list'],
    [async () => read(at('closed'), SAS, { BLOBFIT_SAS_PARTNER: await sasUrl('rl', -60_000) }), 'expired'],
  ];
  for (const [attempt, fix] of denials) {
    const error = await attempt().catch((caught) => caught);
    expect(error).toMatchObject({ code: 'access-denied', message: expect.stringContaining(fix) });
    expect(inspect(error, { depth: 9 })).not.toMatch(/sig=|Bearer|eyJ/);
  }
});

test('names a missing container or setting', async () => {
  await expect(read(at('absent'), IDENTITY)).rejects.toThrow(
    'There is no container "absent" in the account "partner"',
  );
  await expect(read('wasbs:///x', IDENTITY, { BLOBFIT_DEFAULT_CONTAINER: 'lake' })).rejects.toMatchObject({
    code: 'no-container',
  });
  await expect(read(at('closed'), SAS, { BLOBFIT_SAS_PARTNER: '' })).rejects.toThrow(
    'BLOBFIT_SAS_PARTNER is not set',
  );
});

test('checks a place again when it is opened', () => {
  const port = new URL(azurite.endpoints.blob).port;
  const aliases = `alias=https://localhost:${port}/app-secondary plain=http://127.0.0.1:${port}/partner`;
  const BLOBFIT_ALLOWED_ACCOUNTS = `${settings.BLOBFIT_ALLOWED_ACCOUNTS} ${aliases}`;
  const storage = azureStorage({ ...settings, BLOBFIT_ALLOWED_ACCOUNTS }, { credential });
  const inAccount = (account, container, access = IDENTITY) => ({
    kind: 'account',
    account,
    container,
    access,
  });
  const hidden = ['work', 'models', 'azure-webjobs-secrets', 'azure-webjobs-hosts', 'hub-largemessages'];
  const refusals = [
    [{ kind: 'folder', directory: folder }, 'not local folders'],
    [{ kind: 'container', container: 'other' }, 'may not read'],
    [inAccount('stranger', 'data'), 'BLOBFIT_ALLOWED_ACCOUNTS'],
    [inAccount('plain', 'data'), 'only over HTTPS'],
    [inAccount('app', 'data', SAS), 'BLOBFIT_SAS_APP'],
    [inAccount('partner', 'data', { by: 'sas', setting: 'AzureWebJobsStorage' }), 'BLOBFIT_SAS_PARTNER'],
    ...['WORK', 'w%6Frk', 'data/../work', 'work/', ''].map((name) => [
      inAccount('app', name),
      "container's name",
    ]),
    ...hidden.flatMap((container) =>
      [{ kind: 'container', container }, inAccount('app', container), inAccount('alias', container)].map(
        (place) => [place, 'own state'],
      ),
    ),
  ];
  for (const [place, cause] of refusals)
    expect(() => storage.open(place), JSON.stringify(place)).toThrow(cause);
});

test("reaches its own account by the identity that the host's settings describe", async () => {
  const byIdentity = {
    AzureWebJobsStorage__blobServiceUri: `${azurite.endpoints.blob}/app`,
    AzureWebJobsStorage__clientId: 'id',
  };
  const managed = { ...byIdentity, AzureWebJobsStorage__credential: 'managedidentity' };
  const store = azureStorage(managed).container('work');
  await azureStorage({ ...managed, ...settings })
    .container('work')
    .write('by-key', [bytesOf('x')]);
  expect(madeIdentities).toEqual([]);
  expect((await store.stat('by-key')).size).toBe(1);
  await createContainers(byIdentity);
  expect(madeIdentities).toEqual([
    ['ManagedIdentityCredential', { clientId: 'id' }],
    ['DefaultAzureCredential', { managedIdentityClientId: 'id' }],
  ]);
});
