import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { LIMITS, MIB } from '../../../shared/limits.ts';
import { scratchFolder } from '../../support/files.ts';
import { DataSet, readCsv } from './support.ts';

const HEAP_MEGABYTES = 128;
/** Buffers lie outside the heap, so the whole process is measured too. */
const PROCESS_MEGABYTES = 512;

const START = Buffer.from(`a,b\n${'1,x\n'.repeat(9)}`);
const after = (text, size, fill) => Buffer.concat([START, Buffer.from(text), Buffer.alloc(size, fill)]);
/** Gzip members join end to end: these unpack to 20 GiB. */
const bomb = (fill) =>
  Buffer.concat([gzipSync(START), ...Array(20 * 1024).fill(gzipSync(Buffer.alloc(MIB, fill)))]);

test.each([
  ['a gzip bomb of rows', 'decompressed-too-large', () => bomb('1,x\n')],
  ['a gzip bomb of one line', 'decompressed-too-large', () => bomb('x')],
  ['a quote that never closes', 'field-too-large', () => after('2,"', 40 * MIB, `${'x'.repeat(200)},y\n`)],
  ['a long value', 'field-too-large', () => after('2,', LIMITS.fieldBytes + 1, 'x')],
  ['a line without end', 'record-too-large', () => after('2,', LIMITS.recordBytes + 20 * MIB, 'x')],
  ['too many columns', 'too-many-columns', () => Buffer.alloc(20 * MIB, 'a,')],
])('%s is refused under a memory cap', async (_, code, content) => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'data'));
  writeFileSync(join(folder, 'data/a.csv'), content());
  const outfile = join(folder, 'plan.mjs');
  const entryPoints = [join(import.meta.dirname, 'plan-file.ts')];
  const external = ['*/survey-parquet.ts', 'iconv-lite'];
  buildSync({ entryPoints, outfile, external, bundle: true, format: 'esm', platform: 'node' });
  const args = [`--max-old-space-size=${HEAP_MEGABYTES}`, outfile, folder];
  const result = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  expect(result.code).toBe(code);
  expect(result.megabytes).toBeLessThan(PROCESS_MEGABYTES);
});

test('the longest value and the most columns are read', async () => {
  const long = await readCsv(`a,b\n1,"${'x'.repeat(LIMITS.fieldBytes)}"\n`);
  expect(long.rows[0].b).toHaveLength(LIMITS.fieldBytes);
  const numbers = [...Array(LIMITS.columns).keys()];
  const wide = await readCsv(`${numbers.map((n) => `c${n}`)}\n${numbers}\n`);
  expect(Object.values(wide.rows[0])).toEqual(numbers);
});

test('rows that run into each other under the first escape tried are each split once', async () => {
  const content = `a,b\n${'1,x\n'.repeat(200)}${'x\\","\nx\\","\n'.repeat(400_000)}`;
  expect((await new DataSet({ 'a.csv': content }).plan()).plan.rows.train).toBe(400_200);
});
