import { HttpRequest } from '@azure/functions';
import { expect, test } from 'vitest';
import { bodyOf, WholeResponse } from '../../functions/http-bodies.ts';

const post = (body, headers) => new HttpRequest({ method: 'POST', url: 'http://127.0.0.1/', body, headers });
const read = async (request) => [...(await bodyOf(request))];

test.each([
  ['the right length', { 'content-length': '3' }],
  ['too short a length', { 'content-length': '1' }],
  ['too long a length', { 'content-length': '9' }],
  ['no length', {}],
])('a body is read whole under %s, whether the host gives bytes or text', async (_, headers) => {
  expect(await read(post({ bytes: Uint8Array.of(0xff, 0, 7) }, headers))).toEqual([0xff, 0, 7]);
  expect(await read(post({ string: 'aé' }, headers))).toEqual([0x61, 0xc3, 0xa9]);
});

test('an absent or empty body has no bytes', async () => {
  expect(await read(post(undefined))).toEqual([]);
  expect(await read(post({ bytes: new Uint8Array() }, { 'content-length': '0' }))).toEqual([]);
});

test('a body in several chunks is joined', async () => {
  const body = ReadableStream.from([Uint8Array.of(1, 2), Uint8Array.of(3)]);
  expect(await read({ body, headers: new Headers({ 'content-length': '3' }) })).toEqual([1, 2, 3]);
});

test.each([
  ['text', 'aé'],
  ['part of a buffer', Uint8Array.of(9, 0x61, 0xc3, 0xa9, 9).subarray(1, 4)],
])('a response of %s gives just its own bytes', async (_, body) => {
  const response = new WholeResponse({ status: 202, headers: { 'content-type': 'text/plain' }, body });
  expect([response.status, ...response.headers]).toEqual([202, ['content-type', 'text/plain']]);
  expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0x61, 0xc3, 0xa9]);
});
