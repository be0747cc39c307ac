import type { StepContext } from '../../engine/flow/context.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import { type ByteSource, bytesSource } from '../../engine/storage/blob-store.ts';
import type { Warning } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { sum } from '../../sum.ts';
import { CR, LF } from '../formats/ascii.ts';
import { HEAD_BYTES } from '../formats/chunks.ts';
import { type Content, detectContent } from '../formats/content.ts';
import { detectEncoding, UTF_8 } from '../formats/csv/encoding.ts';
import { findFooter, TAIL_BYTES } from '../formats/csv/footer.ts';
import { type CsvStart, detectLayout, detectLayoutToScore } from '../formats/csv/layout.ts';
import { openBytes } from './bytes.ts';
import { joinRanges } from './join-ranges.ts';
import type { SourceFile } from './plan.ts';
import { decodedBytes } from './shard-size.ts';
import {
  cacheKey,
  type FileSurvey,
  type ParquetSurvey,
  type SurveyedFile,
  type SurveyRequest,
  wantedColumns,
} from './survey.ts';
import { type CsvJob, surveyBytes } from './survey-range.ts';
import { hasAllPieces, unpackCsv } from './unpack.ts';

const HEAD_GROWTH = 4;

/** Surveyed, or too large for one step and waiting for its ranges to be. */
export type OpenedFile = SurveyedFile | { file: SourceFile; key: string; job: Ref<CsvJob>; ranges: number };

export async function openFile(
  file: SourceFile,
  request: SurveyRequest,
  context: StepContext,
): Promise<OpenedFile> {
  const { cache } = context;
  const key = cacheKey(file, file.firstBytes ? [request, file.firstBytes] : request);
  const stored = await cache.find<FileSurvey>(key);
  const pieces = stored?.format === 'csv' ? stored.unpacked : undefined;
  if (stored && (!pieces || (await hasAllPieces(cache, pieces)))) return { file, key, survey: stored };

  const found = await inspect(file, request, context);
  if ('format' in found) {
    await cache.put(key, found);
    return { file, key, survey: found };
  }
  return { file, key, job: await context.work.put(`${key}-job`, found), ranges: found.ranges };
}

async function inspect(
  file: SourceFile,
  request: SurveyRequest,
  context: StepContext,
): Promise<FileSurvey | CsvJob> {
  const stored = openBytes(file, context);
  const head = await stored.read(0, HEAD_BYTES);
  const original = withHead(stored, head);
  const content = await detectContent(original, head);
  if (content.format === 'parquet') {
    const { surveyParquet } = await import('./survey-parquet.ts');
    return firstRowGroups(await surveyParquet(original, request, file, context), file);
  }
  if (content.format === 'csv') return openCsv(file, original, content, request, context);

  const { openConverted } = await import('./open-converted.ts');
  const job = await openConverted(file, content, request, context);
  return surveyIfSmall(job, openBytes(file, context, job.unpacked));
}

async function openCsv(
  file: SourceFile,
  original: ByteSource,
  content: Content,
  request: SurveyRequest,
  context: StepContext,
): Promise<FileSurvey | CsvJob> {
  const { encoding } = request.options;
  const isPacked = content.compression !== undefined || detectEncoding(content.head, encoding) !== UTF_8;
  const unpacked = isPacked ? await unpackCsv(file, content, encoding, context) : undefined;
  let source = unpacked ? openBytes(file, context, unpacked.text) : original;
  if (source.size <= request.shardBytes) source = bytesSource(source.name, await source.read(0, source.size));

  const { layout, offset, line, warnings } = await readStart(source, request);
  const { end, warning } = await readEnd(source, { layout, offset });
  const stop = Math.min(end, offset + (file.firstBytes ?? end));
  const wanted = wantedColumns(layout.names, request);
  const columns = request.verbatim ? layout.names.length : wanted.length;
  const rangeBytes = rangeBytesFor(await source.read(0, HEAD_BYTES), columns, request);
  const job: CsvJob = {
    file,
    unpacked: unpacked?.text,
    request,
    layout,
    wanted,
    start: offset,
    end,
    stop,
    firstLine: line,
    ranges: Math.max(1, Math.round((stop - offset) / rangeBytes)),
    warnings: [...(unpacked?.warnings ?? []), ...warnings, ...(warning ? [warning] : [])],
  };
  return surveyIfSmall(job, source);
}

/** Short cells take many times their text once decoded. The first lines stand for all. */
function rangeBytesFor(head: Uint8Array, columns: number, { shardBytes, capacity }: SurveyRequest): number {
  const lineEnd = head.includes(LF) ? LF : CR;
  let rows = 0;
  for (let at = head.indexOf(lineEnd); at >= 0; at = head.indexOf(lineEnd, at + 1)) rows++;
  const asCells = decodedBytes({ rows, values: rows * columns }) / Math.max(1, head.length);
  return Math.min(shardBytes, capacity / Math.max(asCells, decodedBytes({ textBytes: 1 })));
}

async function surveyIfSmall(job: CsvJob, source: ByteSource): Promise<FileSurvey | CsvJob> {
  if (job.ranges > 1) return job;
  const only = () => surveyBytes(job, 0, source);
  return (await joinRanges(job, { guessed: only, redo: only })).survey;
}

function firstRowGroups(survey: ParquetSurvey, file: SourceFile): ParquetSurvey {
  const { firstBytes } = file;
  if (!firstBytes) return survey;
  const rowGroups = survey.rowGroups.slice(0, Math.ceil((survey.rowGroups.length * firstBytes) / file.size));
  return { ...survey, rowGroups, rows: sum(rowGroups.map(({ rows }) => rows)) };
}

async function readStart(
  source: ByteSource,
  { options, columns, isScoring }: SurveyRequest,
): Promise<CsvStart> {
  const detect = isScoring ? detectLayoutToScore : detectLayout;
  const request = { name: source.name, options, expected: columns === 'all' ? [] : columns };
  for (let length = HEAD_BYTES; ; length *= HEAD_GROWTH) {
    const wanted = Math.min(length, LIMITS.recordBytes + 1);
    const start = detect({ bytes: await source.read(0, wanted), isFinal: wanted >= source.size }, request);
    if (start) return start;
  }
}

async function readEnd(
  source: ByteSource,
  { layout, offset }: Pick<CsvStart, 'layout' | 'offset'>,
): Promise<{ end: number; warning?: Warning }> {
  const from = Math.max(offset, source.size - TAIL_BYTES);
  const footer = findFooter(await source.read(from, source.size), layout);
  if (!footer) return { end: source.size };
  return {
    end: from + footer.offset,
    warning: { code: 'footer-row', message: `${source.name}: ${footer.problem}` },
  };
}

/** Serves what it can from the bytes already fetched. */
function withHead(source: ByteSource, head: Uint8Array): ByteSource {
  return {
    ...source,
    read: async (start, end) =>
      Math.min(end, source.size) <= head.length ? head.subarray(start, end) : source.read(start, end),
  };
}
