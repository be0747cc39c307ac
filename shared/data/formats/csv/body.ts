import { isUtf8 } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { quote, UserError, type Warning } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { counted } from '../../../words.ts';
import { nameKey } from '../../table/column.ts';
import { type NamedColumn, Table } from '../../table/table.ts';
import { decideField } from '../cells/decide.ts';
import { gatherEvidence } from '../cells/evidence.ts';
import type { InputField } from '../cells/field.ts';
import type { CellOptions } from '../cells/options.ts';
import { readCells } from '../cells/read.ts';
import { takesSpaces } from '../cells/text-rules.ts';
import { damagedGzip, detectFormat } from '../detect.ts';
import { assumedReadings } from './assumed-reading.ts';
import { decodeWith, detectEncoding, UTF_8 } from './encoding.ts';
import { faultError, faultWarning, unreadableValue } from './faults.ts';
import { findFooter, TAIL_BYTES } from './footer.ts';
import { detectLayoutToScore } from './layout.ts';
import type { CsvOptions } from './options.ts';
import { scanRecords } from './scan.ts';

const NAME = 'The request body';

/**
 * Those of the fields that the header has. `options` are the model's; bad rows are never skipped, since answers
 * are matched to rows by position.
 */
export function readCsvBody(
  body: Uint8Array,
  fields: readonly InputField[],
  options: CsvOptions & CellOptions = {},
  warn: (warning: Warning) => void = () => {},
): Table {
  const head = { bytes: asUtf8(body, options.encoding), isFinal: true };
  const start = detectLayoutToScore(head, { name: NAME, options, expected: fields.map(({ name }) => name) });
  if (!start) throw new Error('A whole body was taken for part of one');
  const { layout, offset, line } = start;
  const positions = new Map(layout.names.map((name, position) => [nameKey(name), position]));
  const present = fields.filter(({ name }) => positions.has(nameKey(name)));
  const columns = present.map(({ name }) => positions.get(nameKey(name)) ?? 0);
  const tailStart = Math.max(offset, head.bytes.length - TAIL_BYTES);
  const footer = findFooter(head.bytes.subarray(tailStart), layout);
  const stop = footer ? tailStart + footer.offset : head.bytes.length;
  const scan = scanRecords(head, {
    layout,
    start: offset,
    stop,
    columns,
    keepSpaces: present.map(takesSpaces),
    maxRows: LIMITS.requestRows,
  });
  if (!scan) throw new Error('A whole body was taken for part of one');

  const fault = scan.fault ?? scan.badRowFaults[0];
  if (fault) throw faultError(fault, NAME, line, { file: undefined });
  if (scan.end < stop) {
    const message = `${NAME} has more than the limit of ${LIMITS.requestRows} rows. Send fewer at a time, or use batch scoring.`;
    throw new UserError('too-many-rows', message);
  }
  if (scan.rows === 0) {
    throw new UserError('no-rows', `${NAME} has no rows. Send a header line and at least one row below it.`);
  }
  for (const warning of start.warnings) warn(warning);
  for (const warning of scan.warnings) warn(faultWarning(warning, NAME, line));
  if (footer) warn({ code: 'footer-row', message: `${NAME}: ${footer.problem}` });
  if (scan.emptyRows > 0) {
    const message = `${NAME} has ${counted(scan.emptyRows, 'line')} without values, which got no answer. In a row of nulls, write one as "".`;
    warn({ code: 'empty-rows', message });
  }

  // The model's reading settles what the body leaves open, but a body may show another convention.
  const siblings = present.map(({ name }, i) => gatherEvidence(scan.cells[i], name, options));
  const decided = present.map((known, i) =>
    decideField(known.name, siblings[i], options, { delimiter: layout.delimiter, siblings, known }),
  );
  const read = decided.map((field, i): NamedColumn => {
    const { column, unreadable } = readCells(scan.cells[i], field);
    if (unreadable.length === 0) return [field.name, column];
    const [row] = unreadable;
    throw faultError(unreadableValue(scan.cells[i], row, field, scan.rowLines[row]), NAME, line, {
      file: undefined,
      row: row + 1,
    });
  });
  const table = new Table(scan.rows, read);
  for (const warning of assumedReadings(table, decided, layout)) warn(warning);
  return table;
}

function asUtf8(body: Uint8Array, declared: string | undefined): Uint8Array {
  const bytes = detectFormat(NAME, body) === 'gzip' ? gunzip(body) : body;
  if (detectFormat(NAME, bytes) !== 'text') {
    throw new UserError(
      'unsupported-format',
      `${NAME} is not CSV. Send CSV or JSON, or use batch scoring for Parquet.`,
    );
  }
  const encoding = detectEncoding(bytes, declared);
  try {
    const text = encoding === UTF_8 ? bytes : Buffer.from(decodeWith(encoding, bytes));
    // A plain view keeps the kernels' loads monomorphic.
    return new Uint8Array(text.buffer, text.byteOffset, text.length);
  } catch {
    if (isUtf8(bytes) && encoding === declared) return bytes;
    throw new UserError('encoding', `${NAME} can't be read as ${quote(encoding)}. Send it as UTF-8.`);
  }
}

function gunzip(body: Uint8Array): Uint8Array {
  try {
    return gunzipSync(body, { maxOutputLength: LIMITS.requestBytes });
  } catch (error) {
    if (!(error instanceof RangeError)) throw damagedGzip(NAME);
    const message = `${NAME} unpacks to more than the limit of ${LIMITS.requestBytes / MIB} MiB. Send fewer rows at a time, or use batch scoring.`;
    throw new UserError('request-too-large', message);
  }
}
