import { expect, test } from 'vitest';
import { allowedAccounts } from '../../../shared/engine/storage/accounts.ts';
import { ownServiceClient } from '../../../shared/engine/storage/azure-clients.ts';

const credential = { getToken: () => Promise.reject(new Error('No request is made')) };

test.each([
  [{ AzureWebJobsStorage: 'UseDevelopmentStorage=true' }, 'http://127.0.0.1:10000/devstoreaccount1'],
  [{ AzureWebJobsStorage: 'AccountName=app;AccountKey=a2V5' }, 'https://app.blob.core.windows.net/'],
  [
    { AzureWebJobsStorage: '', AzureWebJobsStorage__accountName: 'app' },
    'https://app.blob.core.windows.net/',
  ],
  [
    {
      AzureWebJobsStorage__accountName: 'app',
      AzureWebJobsStorage__blobServiceUri: 'https://app.blob.example',
    },
    'https://app.blob.example/',
  ],
])("finds the app's account in %j", (settings, url) => {
  expect(ownServiceClient(settings, credential).url).toBe(url);
});

test.each([{}, { AzureWebJobsStorage: 'AccountKey=hunter2' }])('explains the settings %j', (settings) => {
  expect(() => ownServiceClient(settings, credential)).toThrow(/^Set AzureWebJobsStorage (?!.*hunter2)/);
});

test('reads the allow-list', () => {
  expect([...allowedAccounts({ BLOBFIT_ALLOWED_ACCOUNTS: ' One, two=https://Two.blob.example/ ' })]).toEqual([
    ['one', 'https://one.blob.core.windows.net'],
    ['two', 'https://two.blob.example'],
  ]);
  for (const entry of ['*', 'two=two.example', 'two=https://two.example?sig=hunter2']) {
    expect(() => allowedAccounts({ BLOBFIT_ALLOWED_ACCOUNTS: `one,${entry}` })).toThrow(
      /^Entry 2 (?!.*hunter2)/,
    );
  }
});
