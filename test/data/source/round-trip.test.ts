import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readCsvBody } from '../../../shared/data/formats/csv/body.ts';
import { csvHeader, csvRows } from '../../../shared/data/formats/csv/write.ts';
import { toRecords } from '../../../shared/data/table/values.ts';
import { tableOf } from '../../support/tables.ts';
import { readCsv } from './support.ts';

const RUNS = { seed: 4, numRuns: Number(process.env.BLOBFIT_PROPERTY_RUNS ?? 150) };
const NAMES = ['first', 'second', 'third', 'fourth'];

const text = fc.string({ unit: fc.constantFrom(...'ab1 ,;|\t\n"\\\'é€😀'), maxLength: 8 });
const table = fc
  .integer({ min: 1, max: NAMES.length })
  .chain((width) =>
    fc.array(fc.array(text, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 12 }),
  );

const dialect = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  escapes: fc.constantFrom('doubled', 'backslash'),
  quoteAll: fc.boolean(),
  endsLastLine: fc.boolean(),
  blankLines: fc.boolean(),
  trailingSeparator: fc.boolean(),
  encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
  mark: fc.boolean(),
  gzip: fc.boolean(),
});

function write(rows, { delimiter, lineEnd, escapes, quoteAll, ...form }) {
  const escaped = (cell) =>
    escapes === 'doubled' ? cell.replaceAll('"', '""') : cell.replace(/["\\]/g, '\\$&');
  const field = (cell) =>
    quoteAll || cell.includes(delimiter) || /["\n]|^\s*$/.test(cell)
      ? `"${escaped(cell).replaceAll('\n', lineEnd)}"`
      : cell;
  const lines = rows.map((row) => row.map(field).join(delimiter) + (form.trailingSeparator ? delimiter : ''));
  const whole = lines.join(lineEnd.repeat(form.blankLines ? 2 : 1)) + (form.endsLastLine ? lineEnd : '');
  const bytes = iconv.encode(whole, form.encoding, { addBOM: form.mark });
  return form.gzip ? gzipSync(bytes) : bytes;
}

const asText = (names) => names.map((name) => ({ name, type: 'string', reading: { nullValues: [] } }));
const cellsOf = (records) => records.map((record) => Object.values(record).map((cell) => cell ?? ''));

test('any table comes back from any dialect in shards of any size', async () => {
  const property = fc.asyncProperty(
    table,
    dialect,
    fc.integer({ min: 3, max: 200 }),
    async (rows, form, shardBytes) => {
      const names = NAMES.slice(0, rows[0].length);
      // Some texts are sound under both kinds of escape, and one column shows no separator: those must be given.
      const isOpen = rows.flat().some((cell) => cell.includes('\\'));
      const options = {
        ...(isOpen && { escape: form.escapes }),
        ...(names.length === 1 && { delimiter: form.delimiter }),
      };
      const types = Object.fromEntries(names.map((name) => [name, 'string']));
      const request = { shardBytes, columns: names, verbatim: true };
      const read = await readCsv(write([names, ...rows], form), { ...options, types }, request);
      const expected = rows.map((row) => row.map((cell) => cell.replaceAll('\n', form.lineEnd)));
      expect(cellsOf(read.verbatim)).toEqual(expected);
      expect(read.rowNumbers).toEqual([...rows.keys()]);
    },
  );
  await fc.assert(property, RUNS);
});

test('what is written comes back as a request body', () => {
  const property = fc.property(table, (rows) => {
    const names = NAMES.slice(0, rows[0].length);
    const cells = rows.map((row) => row.map((cell) => cell && `x${cell}x`));
    const written = tableOf(
      Object.fromEntries(names.map((name, i) => [name, ['string', cells.map((row) => row[i])]])),
    );
    const body = Buffer.concat([csvHeader(names), csvRows(written)]);
    expect(cellsOf(toRecords(readCsvBody(body, asText(names))))).toEqual(cells);
  });
  fc.assert(property, RUNS);
});
