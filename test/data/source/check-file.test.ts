import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { writeParquet } from '../../../shared/data/formats/parquet/write.ts';
import { checkFile } from '../../../shared/data/source/check-file.ts';
import { bytesSource } from '../../../shared/engine/storage/blob-store.ts';
import { workbookOf, zipOf, zstdOf } from '../../support/archives.ts';
import { tableOf } from '../../support/tables.ts';

const check = (content) => checkFile(bytesSource('a.csv', Buffer.from(content)));
const PARQUET = writeParquet([tableOf({ n: ['int', [1]] })]);
const LONG = `n\n${Array.from({ length: 20_000 }, (_, i) => i * i).join('\n')}`;
const ZIP = zipOf({ 'a.csv': LONG });

test.each([
  ['CSV', 'a,b\n1,2\n'],
  ['an empty part', ''],
  ['UTF-16', Buffer.from('a,b\n1,2\n', 'utf16le')],
  ['long gzip', gzipSync(LONG)],
  ['Parquet', PARQUET],
  ['JSON', '[{"a": 1}]'],
  ['gzipped JSON', gzipSync('{"a": 1}')],
  ['a workbook', workbookOf({ Data: [['a'], [1]] })],
  ['zstd', zstdOf(LONG)],
  [
    'the two ends of a zip, as the console sends them',
    Buffer.concat([ZIP.subarray(0, 8192), ZIP.subarray(-8192)]),
  ],
])('passes %s', async (_, content) => {
  await expect(check(content)).resolves.toBeUndefined();
});

test.each([
  ['Parquet that is cut short', PARQUET.subarray(0, -9), 'damaged-file'],
  ['gzip that is cut short', gzipSync(LONG).subarray(0, 99), 'damaged-file'],
  ['gzipped HTML', gzipSync('<html>'), 'unsupported-format'],
  ['zip that is cut short', ZIP.subarray(0, -30), 'damaged-file'],
  ['encrypted zip', zipOf({ 'a.csv': { content: LONG, flags: 1 } }), 'unsupported-format'],
  ['a zip of two data files', zipOf({ 'a.csv': LONG, 'b.csv': LONG }), 'unsupported-format'],
  ['zeros', Buffer.alloc(100), 'unsupported-format'],
])('refuses %s', async (_, content, code) => {
  await expect(check(content)).rejects.toMatchObject({ code, location: { file: 'a.csv' } });
});
