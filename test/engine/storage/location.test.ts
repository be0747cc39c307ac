import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allowedEndpoint } from '../../../shared/engine/storage/accounts.ts';
import { parseLocation } from '../../../shared/engine/storage/location.ts';
import { UserError } from '../../../shared/errors.ts';

const access = { by: 'anonymous' };
const data = { kind: 'container', container: 'data' };
const settings = {
  BLOBFIT_ALLOWED_ACCOUNTS: 'open,gov=https://gov.blob.core.usgovcloudapi.net,local=http://127.0.0.1:1/local',
};
const parse = (text, context) =>
  parseLocation(text, { base: { place: data, path: 'taxi/' }, access, settings, ...context });

test.each([
  ['wasbs://nyc@open.blob.core.windows.net/yellow/', 'open', 'yellow/'],
  ['WASB://nyc@Open.blob.core.windows.net', 'open', ''],
  ['wasbs://nyc@open/at=10%3A30/part-?.csv', 'open', 'at=10%3A30/part-?.csv'],
  ['abfss://nyc@open.dfs.core.windows.net//a/./b', 'open', 'a/b'],
  ['abfss://nyc@gov.dfs.core.usgovcloudapi.net/a', 'gov', 'a'],
  ['https://open.blob.core.windows.net/nyc/my%20file.csv', 'open', 'my file.csv'],
  ['https://open.dfs.core.windows.net/nyc/year=*/', 'open', 'year=*/'],
  ['https://open.blob.core.windows.net/nyc', 'open', ''],
  ['http://127.0.0.1:1/local/nyc/a', 'local', 'a'],
])('reads %s', (text, account, path) => {
  expect(parse(text)).toEqual({ place: { kind: 'account', account, container: 'nyc', access }, path });
});

test.each([
  ['abfss://Sales_EU@onelake.dfs.fabric.microsoft.com/lake.Lakehouse/Tables/t', 'Sales_EU'],
  ['abfss://sales@westeurope-onelake.dfs.fabric.microsoft.com/lake.Lakehouse/Tables/t', 'sales'],
  ['https://onelake.blob.fabric.microsoft.com/My%20workspace/lake.Lakehouse/Tables/t', 'My workspace'],
])('reads %s by identity, if OneLake is allowed', (text, container) => {
  const allowing = { access: undefined, settings: { BLOBFIT_ALLOWED_ACCOUNTS: 'onelake' } };
  expect(parse(text, allowing)).toEqual({
    place: { kind: 'account', account: 'onelake', container, access: { by: 'identity' } },
    path: 'lake.Lakehouse/Tables/t',
  });
  expect(allowedEndpoint('onelake', allowing.settings)).toBe('https://onelake.blob.fabric.microsoft.com');
  expect(() => parse(text)).toThrow('may not read the storage account "onelake"');
  expect(() => parse(text.replace('.com', '.com.example'), allowing)).toThrow('not the host');
});

test('wasbs:/// is the default container', () => {
  expect(parse('wasbs:///hvac/a.csv')).toEqual({ place: data, path: 'hvac/a.csv' });
  expect(parse('wasbs:///a', { settings: { BLOBFIT_DEFAULT_CONTAINER: 'lake' } }).place.container).toBe(
    'lake',
  );
  expect(() => parse('wasbs:///a', { settings: { BLOBFIT_DEFAULT_CONTAINER: 'work' } })).toThrow('own state');
});

test.each([
  ['taxi/', 'test/', 'taxi/test/'],
  ['taxi', './test\\a.csv', 'taxi/test/a.csv'],
  ['taxi/year=*/*.csv', 'test', 'taxi/test'],
  ['', '*.csv', '*.csv'],
  ['taxi/train.CSV', 'test.csv', 'taxi/test.csv'],
  ['train.parquet', 'test/', 'test/'],
  ['taxi/all.parquet/', 'test/', 'taxi/all.parquet/test/'],
])('below %j, %j is %j', (base, text, path) => {
  expect(parse(text, { base: { place: data, path: base } })).toEqual({ place: data, path });
});

test.each([
  ['../other', 'may not leave'],
  ['a\\..\\..\\b', 'may not leave'],
  ['https://open.blob.core.windows.net/nyc/%2e%2e/work', 'may not leave'],
  ['/etc/data.csv', 'neither relative'],
  ['wasbs:/a', 'neither relative'],
  ['s3://bucket/a', 'cannot start with "s3://"'],
  ['wasbs://nyc/a', 'container@account'],
  ['wasbs://a_b@open.blob.core.windows.net/a', "container's name"],
  ['wasbs://nyc@other.blob.core.windows.net/a', 'BLOBFIT_ALLOWED_ACCOUNTS'],
  ['wasbs://nyc@open.blob.core.windows.net.example/a', 'not the host'],
  ['https://open.blob.example/nyc/a', 'not the host'],
  ['http://127.0.0.1:1/localx/nyc/a', 'not the host'],
  ['https://open.blob.core.windows.net/nyc/100%', '%25'],
  ['a\0b', 'control characters'],
  ['*a*a*a*a*a*b', 'too intricate'],
])('refuses %j', (text, cause) => {
  expect(() => parse(text)).toThrow(cause);
});

test.each([
  'https://open.blob.core.windows.net/nyc/a?sv=2024&sig=hunter2hunter2',
  'wasbs://nyc@open.blob.core.windows.net/../a?SIG=hunter2',
  'wasbs:///a%3Fsig%3Dhunter2hunter2',
  'https://open.blob.core.windows.net/nyc/a?token=hunter2',
  'https://me:hunter2@open.blob.core.windows.net/nyc/a',
  'wasbs://nyc:hunter2@open.blob.core.windows.net/a',
  'AccountName=open;AccountKey=hunter2/hunter2',
])('refuses %s without repeating the secret', (text) => {
  expect(() => parse(text)).toThrow(/^(?!.*hunter2)/);
});

test("a SAS setting carries its account's name", () => {
  const withSetting = (setting) => () => parse('wasbs://nyc@open/a', { access: { by: 'sas', setting } });
  for (const name of ['BLOBFIT_SAS_OPEN', 'BLOBFIT_SAS_OPEN_TRIPS'])
    expect(withSetting(name)().place.access.setting).toBe(name);
  for (const name of ['BLOBFIT_SAS_GOV', 'BLOBFIT_SAS_OPENX', 'AzureWebJobsStorage', 'sig=hunter2']) {
    expect(withSetting(name)).toThrow(/^(?!.*hunter2).*BLOBFIT_SAS_OPEN/);
  }
});

test('any text is refused, or stays within what is allowed', () => {
  const starts = ['', 'wasbs://', 'wasbs://nyc@open', 'https://', 'https://open.blob.core.windows.net/nyc/'];
  const pieces = [
    '/',
    '\\',
    '.',
    '..',
    '%2e',
    '%2f',
    '@',
    ':',
    '?',
    '#',
    '*',
    '{',
    '[',
    'open',
    'nyc',
    'gov',
  ];
  fc.assert(
    fc.property(fc.constantFrom(...starts), fc.array(fc.constantFrom(...pieces)), (start, rest) => {
      try {
        const { place, path } = parse(start + rest.join(''));
        const isAllowed = place.kind === 'container' || ['open', 'gov'].includes(place.account);
        return isAllowed && !path.split('/').includes('..') && (start !== '' || path.startsWith('taxi/'));
      } catch (error) {
        return error instanceof UserError;
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
