// The WebAssembly splitter against the plain one, which a scan keeps to when it has a limit on rows.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CellGrid } from '../../shared/data/formats/csv/cell-grid.ts';
import { plainRecordAdder } from '../../shared/data/formats/csv/plain-records.ts';
import { scanRecords } from '../../shared/data/formats/csv/scan.ts';
import { seededRandom } from '../support/synthetic.ts';

const QUOTES = { double: '"', single: "'", none: '"' };

function layoutOf({ width, delimiter = ',', quote = 'double', escape: escaping = 'doubled' }) {
  const names = Array.from({ length: width }, (_, i) => `c${i}`);
  const header = names.join(delimiter);
  return {
    names,
    header,
    delimiter,
    quote,
    escape: escaping,
    maxFields: width + 1,
    trim: 'none',
    eitherEscape: true,
  };
}

/** Latin-1 text, so that it can hold any byte. `oddShare` of its fields and records are not plain. */
function records(layout, { seed, length, oddShare }) {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const { delimiter: d, header, names } = layout;
  const q = QUOTES[layout.quote];
  const plain = [
    '',
    'a',
    '12.5',
    'x'.repeat(63),
    'caf\xc3\xa9',
    `${q}${q}`,
    `${q}a${d}b${q}`,
    `${q}a\nb${q}`,
  ];
  const odd = [
    ...[` ${q}a${q}`, `${q}a${q} `, `a${q}b`, `${q}a${q}b`, `${q}a${q}${q}b${q}`, `${q}a\\${q}b${q}`, q],
    ...[`${q}a\r\nb${q}`, `${q}a\rb${q}`, `${q}a\\${q}`, 'a\\b', '\r', '\xff', ' ', '\t', '\x1a', d],
  ];
  const oddRecords = ['', header, `\xef\xbb\xbf${header}`, `x${header}`, d.repeat(names.length - 1), 'a'];
  let text = '';
  while (text.length < length) {
    const fields = names.map(() => pick(random() < oddShare ? odd : plain));
    if (random() < oddShare / 500) fields[0] = 'long'.repeat(70_000);
    text += random() < oddShare ? pick(oddRecords) : fields.join(d);
    text += pick(random() < oddShare ? ['\r', '\n\r'] : ['\n', '\r\n']);
  }
  return new Uint8Array(Buffer.from(random() < 0.5 ? text : text.trimEnd(), 'latin1'));
}

function comparable(scan) {
  if (!scan) return scan;
  const cells = scan.cells.map(({ bytes, starts, ends }) => {
    const text = Buffer.from(bytes).toString('latin1');
    return Array.from(starts, (start, row) => text.slice(start, ends[row])).join('\0');
  });
  return { ...scan, cells, rowLines: scan.rowLines.subarray(0, scan.rows).join() };
}

test('a scan gives the same cells, lines and faults with the kernel as without', () => {
  const shapes = fc.record({
    seed: fc.nat(),
    width: fc.constantFrom(1, 2, 5, 40),
    delimiter: fc.constantFrom(',', '\t', ' ', ';'),
    quote: fc.constantFrom('double', 'double', 'single', 'none'),
    escape: fc.constantFrom('doubled', 'backslash'),
    length: fc.constantFrom(40_000, 40_000, 40_000, 600_000),
    oddShare: fc.constantFrom(0, 0.002, 0.1),
    stopShare: fc.constantFrom(0.6, 1),
    isFinal: fc.boolean(),
    skipBadRows: fc.constantFrom(true, true, false),
    columns: fc.array(fc.nat(), { maxLength: 4 }),
  });
  const property = fc.property(shapes, (shape) => {
    const layout = layoutOf(shape);
    const head = { bytes: records(layout, shape), isFinal: shape.isFinal };
    const request = {
      layout,
      start: shape.seed % 3,
      stop: Math.floor(shape.stopShare * head.bytes.length),
      columns: shape.columns.map((column) => column % shape.width),
      skipBadRows: shape.skipBadRows,
    };
    const plain = scanRecords(head, { ...request, maxRows: Number.POSITIVE_INFINITY });
    expect(comparable(scanRecords(head, request))).toEqual(comparable(plain));
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.BLOBFIT_FUZZ_RUNS ?? 100) });
});

test('the kernel takes plain records across its blocks, and stops at the first other', () => {
  const record = '7,"two\nlines, quoted",\r\n';
  const bytes = new Uint8Array(Buffer.from(`${record.repeat(30_000)}8,"a ""quote""",\n${record}`));
  const request = { layout: layoutOf({ width: 3 }), start: 0, stop: bytes.length, columns: [1] };
  const grid = new CellGrid(bytes, request);
  expect(plainRecordAdder(bytes, request, grid)(0, 0)).toEqual({ at: 30_000 * record.length, line: 60_000 });
  const [{ starts, ends }] = grid.cells();
  expect(starts.length).toBe(30_000);
  expect(Buffer.from(bytes.subarray(starts.at(-1), ends.at(-1))).toString()).toBe('two\nlines, quoted');
});
