// A JSON file's rows go out as they were written, each with the model's keys before its closing brace.
import { gzipSync } from 'node:zlib';
import { readCells } from '../data/formats/cells/read.ts';
import { SOURCE_COLUMN } from '../data/formats/rows/encoding.ts';
import { scanRows } from '../data/formats/rows/scan.ts';
import { openBytes } from '../data/source/bytes.ts';
import type { CsvPart, SourceShard } from '../data/source/plan.ts';
import { AS_WRITTEN } from '../data/source/text-part.ts';
import { Table } from '../data/table/table.ts';
import { valueAt } from '../data/table/values.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { Scoring } from './bind.ts';

const SOURCE = 'source';

/** A table whose one column holds each row's text. */
export async function readRowTexts(
  { file }: SourceShard,
  part: CsvPart,
  context: StepContext,
): Promise<Table> {
  const bytes = await openBytes(file, context, part.unpacked).read(part.start, part.end);
  const { rows, cells } = scanRows(bytes, { columns: [SOURCE_COLUMN] });
  return new Table(rows, [[SOURCE, readCells(cells[0], AS_WRITTEN).column]]);
}

/** `addedAt` gives a row's added values, in the order of their names. */
export function jsonRowsBlock(
  { format, names, csv: style }: Scoring,
  own: Table,
  addedAt: (row: number) => unknown[],
  isFirst: boolean,
): Uint8Array {
  const { lineEnd } = style;
  const keys = names.added.map((name) => JSON.stringify(name));
  const texts = own.column(SOURCE);
  const rows = Array.from({ length: own.rows }, (_, row) => {
    const members = String(valueAt(texts, row)).slice(0, -1).trimEnd();
    const added = addedAt(row).map((value, i) => `${keys[i]}:${JSON.stringify(value)}`);
    const object = `${members}${members === '{' ? '' : ','}${added.join(',')}}`;
    if (format === 'json-array') return `${isFirst && row === 0 ? '[' : ','}${lineEnd}${object}`;
    // A line end in JSON is always mere white space.
    return object.replace(/[\r\n]\s*/g, '') + lineEnd;
  });
  return packed(rows.join(''), style);
}

export function jsonArrayEnd({ csv: style }: Scoring): Uint8Array {
  return packed(`${style.lineEnd}]${style.lineEnd}`, style);
}

function packed(text: string, { gzip }: Scoring['csv']): Uint8Array {
  return gzip ? gzipSync(text) : Buffer.from(text);
}
