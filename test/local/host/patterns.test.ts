import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileBlobPattern } from '../../../local/host/blob-pattern.ts';
import { parseSchedule } from '../../../local/host/cron.ts';
import { compileRoute, pathSegments } from '../../../local/host/route.ts';

const match = (template, path) => compileRoute(template)(pathSegments(path));

test.each([
  ['api/models/{name}', '/API/Models/Taxi/', { name: 'Taxi' }],
  ['api/models/{name}', '/api/models', undefined],
  ['api/models/{name}', '/api/models/a/b', undefined],
  ['api/models/{name}/live', '/api/models//live', undefined],
  ['api/runs/{id?}', '/api/runs', {}],
  ['api/runs/{page=1}', '/api/runs', { page: '1' }],
  ['v/{n:int}', '/v/-12', { n: '-12' }],
  ['v/{n:int}', '/v/1.5', undefined],
  ['v/{n:int}', '/v/2147483648', undefined],
  ['v/{n:int?}', '/v', {}],
  ['/files/{*path}', '/files/a/b.csv', { path: 'a/b.csv' }],
  ['files/{*path}', '/files', {}],
  ['{name}', '/caf%C3%A9%20a+b', { name: 'café a+b' }],
  ['{name}', '/..%2Fup%2f', { name: '..%2Fup%2f' }],
  ['{name}', '/100%2525', { name: '100%25' }],
  ['{name}', '/%FF%', { name: '%FF%' }],
])('the route %s and the path %s give %o', (template, path, values) => {
  expect(match(template, path)).toEqual(values);
});

test.each(['{name}.json', '{id:guid}'])('the route %s is refused', (template) => {
  expect(() => compileRoute(template)).toThrow(/does not support the route/);
});

test('any text without a slash comes through a route value', () => {
  const text = fc.string({ unit: 'binary', minLength: 1 }).filter((value) => !value.includes('/'));
  const property = fc.property(
    text,
    (value) => match('{value}', `/${encodeURIComponent(value)}`).value === value,
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  ['data/{name}', 'a/b/c.csv', { name: 'a/b/c.csv' }],
  ['data', 'a/b', {}],
  ['data/in/{name}.csv', 'in/a.csv', { name: 'a' }],
  ['data/in/{name}.csv', 'in/a_csv', undefined],
  ['data/{name}.{extension}', 'a.tar.gz', { name: 'a.tar', extension: 'gz' }],
])('the blob path %s and the name %s give %o', (path, name, values) => {
  expect(compileBlobPattern(path).match(name)).toEqual(values);
});

test.each([
  ['0 */5 * * * *', '2026-03-01T10:05:00', '2026-03-01T10:10:00'],
  ['5-7,30 * * * * *', '2026-03-01T10:05:07', '2026-03-01T10:05:30'],
  ['30 9 * * 1-5', '2026-02-27T09:30:00', '2026-03-02T09:30:00'],
  ['0 0 2/12 * * *', '2026-12-31T14:00:01', '2027-01-01T02:00:00'],
  ['0 0 0 13 * 5', '2026-03-13T00:00:00', '2026-11-13T00:00:00'],
  ['0 0 0 29 2 *', '2026-01-01T00:00:00', '2028-02-29T00:00:00'],
])('the schedule %s goes from %s to %s', (schedule, from, to) => {
  expect(parseSchedule(schedule)(Date.parse(`${from}Z`))).toBe(Date.parse(`${to}Z`));
});

test.each(['', '60 * * * * *', '*/0 * * * * *', '0 0 0 * Jan *', '5-1 * * * * *'])(
  'the schedule "%s" is refused',
  (schedule) => expect(() => parseSchedule(schedule)).toThrow('five or six fields'),
);
