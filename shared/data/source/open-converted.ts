import type { StepContext } from '../../engine/flow/context.ts';
import { LIMITS } from '../../limits.ts';
import { unpacksTooLarge } from '../formats/archive/size-limit.ts';
import type { Content } from '../formats/content.ts';
import type { ConversionOptions, ConvertedTable } from '../formats/conversion.ts';
import { convert, findTable } from '../formats/convert.ts';
import type { Mark } from '../formats/rows/encoding.ts';
import { RowWriter } from '../formats/rows/writer.ts';
import { openBytes } from './bytes.ts';
import { notesOn, readableColumns } from './json-columns.ts';
import type { SourceFile } from './plan.ts';
import { decodedBytes } from './shard-size.ts';
import type { SurveyRequest } from './survey.ts';
import type { CsvJob } from './survey-range.ts';
import { cached } from './unpack.ts';

const MARKS_IN_A_SHARD = 16;

/** Converts JSON or a workbook, whose rows are then surveyed and read in ranges as those of CSV are. */
export async function openConverted(
  file: SourceFile,
  content: Content,
  request: SurveyRequest,
  context: StepContext,
): Promise<CsvJob> {
  const { options, columns, isScoring } = request;
  const { encoding, sheet } = options;
  const { text, marks, summary } = await convertRows(file, content, { encoding, sheet, isScoring }, context);
  const source = openBytes(file, context, text);
  const expected = columns === 'all' ? [] : columns;
  const table = await findTable(source, marks, summary, { options, expected, isScoring });
  const { names, origin, start, end } = table;
  // As CSV, each cell would take a separator at least.
  if (marks[marks.length - 1].rows * names.length > LIMITS.decompressedBytes)
    throw unpacksTooLarge(source.name, LIMITS.decompressedBytes);

  const cuts = cutsOf(table, marks, request);
  return {
    file,
    unpacked: { ...text, origin },
    request,
    layout: {
      delimiter: ',',
      quote: 'double',
      escape: 'doubled',
      eitherEscape: false,
      names,
      maxFields: names.length,
      trim: options.trim ? 'both' : 'none',
    },
    wanted: readableColumns(source.name, table, request),
    notes: origin.format === 'sheet' ? undefined : notesOn(table, request),
    start,
    end,
    firstLine: 0,
    ranges: cuts.length - 1,
    cuts,
    warnings: table.warnings,
  };
}

function convertRows(file: SourceFile, content: Content, options: ConversionOptions, context: StepContext) {
  const { shardBytes } = context.sizing;
  return cached(file, content, ['rows', options, shardBytes], context, async (store) => {
    const writer = new RowWriter(shardBytes / MARKS_IN_A_SHARD);
    const conversion = await convert(openBytes(file, context), content, writer, options);
    return { text: await store(conversion.chunks), marks: writer.allMarks(), summary: conversion.summary() };
  });
}

/** A null takes no bytes here, but as much memory as any value once it is read. */
function cutsOf(
  { start, end, names }: ConvertedTable,
  marks: Mark[],
  { shardBytes, capacity }: SurveyRequest,
): number[] {
  const cuts = [start];
  let last = marks[0];
  for (const mark of marks) {
    const [textBytes, rows] = [mark.offset - last.offset, mark.rows - last.rows];
    const values = rows * names.length;
    const isFull =
      textBytes + values >= shardBytes ||
      Math.max(decodedBytes({ rows, values }), decodedBytes({ textBytes })) >= capacity;
    if (mark.offset <= start || mark.offset >= end || !isFull) continue;
    cuts.push(mark.offset);
    last = mark;
  }
  return [...cuts, end];
}
