import { gzipSync } from 'node:zlib';
import { asBuffer } from '../bytes.ts';
import { type CsvStyle, csvHeader, csvRows } from '../data/formats/csv/write.ts';
import type { SourceShard } from '../data/source/plan.ts';
import { type NamedColumn, Table } from '../data/table/table.ts';
import type { Warning } from '../errors.ts';
import type { OutputEncoding } from './file-style.ts';
import type { ScoringJob } from './job.ts';

const BYTE_ORDER_MARK = '\ufeff';

export interface CsvOutput extends Required<CsvStyle> {
  encoding: OutputEncoding;
  namesSeparator: boolean;
  gzip: boolean;
}

export const PLAIN_CSV: CsvOutput = {
  delimiter: ',',
  lineEnd: '\n',
  decimal: '.',
  encoding: 'utf-8',
  namesSeparator: false,
  gzip: false,
};

export function csvOutputFor(
  { input, output }: ScoringJob,
  { part }: SourceShard,
  warnings: Warning[],
): CsvOutput {
  const ownDelimiter = part.format === 'csv' ? part.layout.delimiter : ',';
  // Excel saves with semicolons just where the comma is the decimal mark.
  const decimal = input.decimal ?? (ownDelimiter === ';' ? ',' : '.');
  const wasRecoded = input.encoding === 'utf-8' && warnings.some(({ code }) => code === 'encoding');
  const encoding = wasRecoded ? 'utf-8-bom' : input.encoding;
  return {
    delimiter: output.delimiter ?? ownDelimiter,
    lineEnd: input.lineEnd,
    decimal: ownDelimiter === ',' ? '.' : decimal,
    encoding: output.bare ? 'utf-8' : encoding,
    namesSeparator: input.namesSeparator && !output.bare,
    gzip: output.gzip ?? input.gzip,
  };
}

/** Blocks can be joined as they are: a gzip file may have any number of members. The first takes the `header`. */
export function csvBlock(own: Table, added: Table, style: CsvOutput, header?: readonly string[]): Uint8Array {
  // By position: a header may spell two names alike.
  const columns = [...own.columns, ...added.columns];
  const table = new Table(
    own.rows,
    columns.map(([, column], position): NamedColumn => [String(position), column]),
  );
  const rows = csvRows(table, style);
  const text = encode(header ? Buffer.concat([fileStart(header, style), rows]) : rows, style.encoding);
  return style.gzip ? gzipSync(text) : text;
}

function fileStart(names: readonly string[], style: CsvOutput): Uint8Array {
  const mark = style.encoding === 'utf-8' ? '' : BYTE_ORDER_MARK;
  const separator = style.namesSeparator ? `sep=${style.delimiter}${style.lineEnd}` : '';
  return Buffer.concat([Buffer.from(mark + separator), csvHeader(names, style)]);
}

function encode(utf8: Uint8Array, encoding: OutputEncoding): Uint8Array {
  if (encoding === 'utf-8' || encoding === 'utf-8-bom') return utf8;
  const bytes = Buffer.from(asBuffer(utf8).toString(), 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}
