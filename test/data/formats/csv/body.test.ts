import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readCsvBody } from '../../../../shared/data/formats/csv/body.ts';
import { toRecords } from '../../../../shared/data/table/values.ts';
import { LIMITS } from '../../../../shared/limits.ts';

const FIELDS = [
  { name: 'Day', type: 'date', reading: { dateOrder: 'dmy' } },
  { name: 'n', type: 'double', reading: { decimal: '.' } },
  { name: 'note', type: 'string', reading: {} },
];
const BODY = 'extra,note,day,N\nx,"“é”",02/01/2024,1.5\n';
const read = (body, options, warn) => toRecords(readCsvBody(Buffer.from(body), FIELDS, options, warn));

test.each([
  ['plain CSV', BODY],
  ['semicolons and a decimal comma', BODY.replaceAll(',', ';').replace('.', ',')],
  ['UTF-16', iconv.encode(BODY, 'utf-16be', { addBOM: true })],
  ['Windows-1252', iconv.encode(BODY, 'windows-1252')],
  ['gzip', gzipSync(BODY)],
  ['a header, though the training files had none', BODY, { columns: ['a'], delimiter: '|', skipLines: 2 }],
  [
    'no header, like the training files',
    '02/01/2024|1.5|“é”',
    { columns: ['day', 'n', 'note'], delimiter: '|' },
  ],
  ['UTF-8, though the training files were not', BODY, { encoding: 'cp437' }],
])('reads %s as the model read its columns', (_, body, options = {}) => {
  expect(read(body, options)).toEqual([{ Day: '2024-01-02', n: 1.5, note: '“é”' }]);
});

test('gives only the fields that the header has, and leaves the bytes as they were', () => {
  const body = Buffer.from('note\n"a ""b"""\n');
  expect(toRecords(readCsvBody(body, FIELDS))).toEqual([{ note: 'a "b"' }]);
  expect(body.toString()).toBe('note\n"a ""b"""\n');
});

test('says when lines got no answer', () => {
  const warnings = [];
  expect(read('n,note\n,\n"",\n', {}, ({ code }) => warnings.push(code))).toEqual([{ n: null, note: null }]);
  expect(read('n\n1\n\n2\n', {}, ({ code }) => warnings.push(code))).toHaveLength(2);
  expect(read('note,n\na,1\nb,1\nc,1\nTotal,3\n', {}, ({ code }) => warnings.push(code))).toHaveLength(3);
  expect(warnings).toEqual(['empty-rows', 'empty-rows', 'footer-row']);
});

test.each([
  ['unreadable-value', 'n,note\n1,x\n\nlots,y\n', { line: 4, row: 2, column: 'n' }],
  ['ragged-row', 'n,note\n1,x\n2\n', { line: 3 }],
  ['no-rows', 'n,note\n'],
  ['no-rows', ''],
  ['unsupported-format', '{"n": 1}'],
  ['too-many-rows', `n\n${'1\n'.repeat(LIMITS.requestRows + 1)}`],
  ['request-too-large', gzipSync(Buffer.alloc(LIMITS.requestBytes + 1, 'a'))],
])('refuses with %s, even if the model skipped bad rows', (code, body, location = {}) => {
  expect(() => read(body, { badRows: 'skip' })).toThrow(
    expect.objectContaining({ code, location: expect.objectContaining(location) }),
  );
});
