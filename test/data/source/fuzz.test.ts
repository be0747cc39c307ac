import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCsvBody } from '../../../shared/data/formats/csv/body.ts';
import { checkFile } from '../../../shared/data/source/check-file.ts';
import { bytesSource } from '../../../shared/engine/storage/blob-store.ts';
import { UserError } from '../../../shared/errors.ts';
import { readCsv } from './support.ts';

const RUNS = { seed: 7, numRuns: Number(process.env.BLOBFIT_FUZZ_RUNS ?? 300) };
const STARTS = [
  '',
  'a,b\n',
  'a,b\n1,x\n2,y\n',
  'a;b;c\r\n',
  '\xef\xbb\xbfa\n',
  '\xff\xfe',
  'sep=;\n',
  'PAR1',
  '\x1f\x8b',
];
const PIECES = [
  ...',,;\t|\n\n\r"""\\ \'\0\x1a\xe9\xff1xa',
  '\r\n',
  '""',
  '\\"',
  '1,x\n',
  '2.5',
  '01/02/2024',
  'Total',
  '\xc3\xa9',
];

const content = fc
  .tuple(
    fc.constantFrom(...STARTS),
    fc.array(fc.constantFrom(...PIECES), { maxLength: 50, size: 'max' }),
    fc.nat(9),
  )
  .map(([start, pieces, packing]) => {
    const bytes = Buffer.from(start + pieces.join(''), 'latin1');
    return packing === 0 ? gzipSync(bytes) : bytes;
  });

const options = fc.record(
  {
    badRows: fc.constant('skip'),
    header: fc.boolean(),
    delimiter: fc.constantFrom(',', ';', ' ', '\t'),
    quote: fc.constantFrom('single', 'none', 'double', 'double'),
    escape: fc.constantFrom('doubled', 'backslash'),
    encoding: fc.constantFrom('utf-8', 'shift_jis', 'cp437'),
    columns: fc.constant(['a', 'b']),
    skipLines: fc.nat(2),
    trim: fc.boolean(),
  },
  { requiredKeys: [] },
);

/** A refusal is an outcome; any other error is a crash. */
async function outcome(run) {
  try {
    return await run();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { code: error.code, line: error.location.line };
  }
}

test('any bytes are read or refused, and alike in shards of any size', async () => {
  const fields = [
    { name: 'a', type: 'double' },
    { name: 'b', type: 'string' },
  ];
  const someOptions = fc.oneof(fc.constant({}), fc.constant({ badRows: 'skip' }), options);
  let read = 0;
  const property = fc.asyncProperty(
    content,
    someOptions,
    fc.integer({ min: 1, max: 30 }),
    async (bytes, given, size) => {
      const inShards = (shardBytes) =>
        outcome(async () => {
          const { rows, rowNumbers, skipped, types } = await readCsv(bytes, given, { shardBytes });
          return { rows, rowNumbers, skipped, types };
        });
      const whole = await inShards(1 << 20);
      expect(await inShards(size)).toEqual(whole);
      if (whole.rows) read++;
      await outcome(() => readCsvBody(bytes, fields, given));
      await outcome(() => checkFile(bytesSource('a.csv', bytes)));
    },
  );
  await fc.assert(property, RUNS);
  expect(read).toBeGreaterThan(RUNS.numRuns / 5);
});
