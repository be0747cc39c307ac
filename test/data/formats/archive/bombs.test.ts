import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { constants, deflateRawSync, gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { BUNDLING } from '../../../../scripts/bundling.js';
import { GIB, MIB } from '../../../../shared/limits.ts';
import { workbookOf, ZSTD_BLOCK_BYTES, zipOf, zstdFrame } from '../../../support/archives.ts';
import { scratchFolder } from '../../../support/files.ts';

const HEAP_MEGABYTES = 128;
/** Buffers and WebAssembly lie outside the heap, so the whole process is measured too. */
const PROCESS_MEGABYTES = 512;

/** A zip entry that really unpacks to that many bytes. Flushed runs of Deflate join end to end. */
function inflating(start, fill, size) {
  const run = (bytes) => deflateRawSync(bytes, { finishFlush: constants.Z_FULL_FLUSH });
  const runs = [run(start), ...Array(size / MIB).fill(run(Buffer.alloc(MIB, fill))), deflateRawSync('')];
  return { packed: Buffer.concat(runs), size: start.length + size };
}

const CSV = 'a,b\n1,x\n';
const zstdBomb = (start, windowLog) =>
  zstdFrame([Buffer.from(start), ...Array((20 * GIB) / ZSTD_BLOCK_BYTES).fill(0x0a)], windowLog);
const gzipBomb = (start, fill, size) =>
  Buffer.concat([gzipSync(start), ...Array(size / MIB).fill(gzipSync(Buffer.alloc(MIB, fill)))]);
const SHEET = '<worksheet><sheetData>';
const strings = (entry) => ({ 'xl/sharedStrings.xml': entry });
const SHARED_CELL = '<row><c t="s"><v>0</v></c></row>';

const [PLANNER] = buildSync({
  ...BUNDLING,
  splitting: false,
  write: false,
  entryPoints: [join(import.meta.dirname, '../../source/plan-file.ts')],
  external: ['*/survey-parquet.ts', 'iconv-lite'],
}).outputFiles;

test.each([
  ['zip', 'decompressed-too-large', () => zipOf({ 'a.csv': inflating(CSV, '1,x\n', 17 * GIB) })],
  [
    'zip that lies',
    'damaged-file',
    () => zipOf({ 'a.csv': { ...inflating(CSV, '1,x\n', 17 * GIB), size: MIB } }),
  ],
  ['zstd with the largest window', 'decompressed-too-large', () => zstdBomb(CSV, 27)],
  ['JSON Lines', 'decompressed-too-large', () => gzipBomb('', `{"a":"${'x'.repeat(55)}"}\n`, 9 * GIB)],
  ['one JSON value', 'record-too-large', () => gzipBomb('{"a":"', 'x', GIB)],
  ['sheet', 'decompressed-too-large', () => workbookOf({ Data: inflating(SHEET, SHARED_CELL, 5 * GIB) })],
  ['one cell', 'field-too-large', () => workbookOf({ Data: inflating(`${SHEET}<row><c><v>`, '1', GIB) })],
  ['nested XML', 'damaged-file', () => workbookOf({ Data: inflating(SHEET, '<aa>', GIB) })],
  [
    'shared strings',
    'decompressed-too-large',
    () => workbookOf({ Data: [] }, strings(inflating('<sst>', '<si/>', GIB))),
  ],
  [
    'one string in every cell',
    'decompressed-too-large',
    () =>
      workbookOf(
        { Data: SHEET + SHARED_CELL.repeat(200_000) },
        strings(`<sst><si><t>${'x'.repeat(32_000)}</t></si></sst>`),
      ),
  ],
])('a bomb of %s is refused under a memory cap', async (_, code, content) => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'data'));
  writeFileSync(join(folder, 'data/a.csv'), content());
  const planner = join(folder, 'plan.mjs');
  writeFileSync(planner, PLANNER.contents);
  const args = [`--max-old-space-size=${HEAP_MEGABYTES}`, planner, folder];
  const result = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  expect(result.code).toBe(code);
  expect(result.megabytes).toBeLessThan(PROCESS_MEGABYTES);
});
