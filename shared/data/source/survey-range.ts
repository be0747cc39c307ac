import type { StepContext } from '../../engine/flow/context.ts';
import type { ByteSource } from '../../engine/storage/blob-store.ts';
import type { DataFile } from '../../engine/storage/storage.ts';
import type { Warning } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { type Evidence, gatherEvidence } from '../formats/cells/evidence.ts';
import { type LineFault, offerToSkip } from '../formats/csv/faults.ts';
import { guessRecordStart } from '../formats/csv/guess-start.ts';
import type { CsvLayout } from '../formats/csv/layout.ts';
import { type Scan, scanRecords } from '../formats/csv/scan.ts';
import { openBytes } from './bytes.ts';
import type { ColumnNotes } from './column-notes.ts';
import type { CsvRange, UnpackedText } from './plan.ts';
import { withScratchBytes } from './scratch-bytes.ts';
import type { SurveyRequest, VectorSurvey, WantedColumn } from './survey.ts';

/** How far past its end a range is first read, for the sake of its last record. */
const OVERLAP_BYTES = 64 * 1024;
const OVERLAP_GROWTH = 4;

/** A CSV file whose rows, in bytes `start..end`, are to be surveyed in ranges of equal length. */
export interface CsvJob {
  file: DataFile;
  unpacked?: UnpackedText;
  request: SurveyRequest;
  layout: CsvLayout;
  wanted: (WantedColumn & { vector?: VectorSurvey })[];
  notes?: ColumnNotes;
  start: number;
  end: number;
  /** Where the last range ends, if not at `end`. Its last record is still read whole. */
  stop?: number;
  firstLine: number;
  ranges: number;
  /** For converted rows, which can't be cut just anywhere: the boundaries of the ranges. */
  cuts?: number[];
  warnings: Warning[];
}

export interface RangeSurvey extends CsvRange {
  rows: number;
  badRows: number;
  lines: number;
  evidence: Evidence[];
  /** These count only once the range is known to begin at a record. */
  fault?: LineFault;
  firstBadRow?: LineFault;
  warnings: LineFault[];
  usedOtherEscape: boolean;
}

/** A range holds the records that begin from its boundary up to the next. */
export function boundary({ start, end, stop = end, ranges, cuts }: CsvJob, range: number): number {
  if (cuts) return cuts[range];
  return range === ranges ? stop : start + Math.floor(((stop - start) / ranges) * range);
}

export function surveyRange(
  job: CsvJob,
  range: number,
  context: StepContext,
  from?: number,
): Promise<RangeSurvey> {
  const source = openBytes(job.file, context, job.unpacked);
  return withScratchBytes((allocate) =>
    surveyBytes(job, range, { ...source, read: (start, end) => source.read(start, end, allocate) }, from),
  );
}

/** `from` is where its first record begins. That is guessed where it isn't known. */
export async function surveyBytes(
  job: CsvJob,
  range: number,
  source: ByteSource,
  from = range === 0 ? job.start : undefined,
): Promise<RangeSurvey> {
  const origin = job.unpacked?.origin;
  if (origin) {
    const bounds = { start: boundary(job, range), end: boundary(job, range + 1) };
    return (await import('./converted-range.ts')).surveyConverted(job, origin, source, bounds);
  }
  const { layout, wanted, request } = job;
  const offset = from ?? boundary(job, range) - 1;
  const stop = boundary(job, range + 1);
  const columns = wanted.map(({ position }) => position);
  // Columns that are only echoed need no type, but their encoding matters.
  if (request.verbatim) columns.push(...layout.names.keys());
  const optional = wanted.filter(({ isOptional }) => isOptional).map(({ position }) => position);
  const skipBadRows = request.options.badRows === 'skip';

  let start = from === undefined ? undefined : 0;
  for (let overlap = Math.min(OVERLAP_BYTES, request.shardBytes); ; overlap *= OVERLAP_GROWTH) {
    const reach = Math.min(job.end, stop + Math.min(overlap, LIMITS.recordBytes + 1));
    const head = { bytes: await source.read(offset, reach), isFinal: reach === job.end };
    start ??= guessRecordStart(head, layout);
    const scan = scanRecords(head, { layout, start, stop: stop - offset, columns, optional, skipBadRows });
    if (!scan) continue;
    const fault = firstFault(scan, skipBadRows);
    return {
      start: offset + start,
      end: offset + scan.end,
      reach,
      isFinal: head.isFinal,
      rows: scan.rows,
      badRows: scan.badRows.length,
      lines: scan.lines,
      evidence: fault
        ? []
        : wanted.map(({ name }, i) => gatherEvidence(scan.cells[i], name, request.options)),
      fault,
      firstBadRow: scan.badRowFaults[0],
      warnings: scan.warnings,
      usedOtherEscape: scan.usedOtherEscape,
    };
  }
}

function firstFault({ fault, badRowFaults }: Scan, skipBadRows: boolean): LineFault | undefined {
  return fault ?? (skipBadRows || badRowFaults.length === 0 ? undefined : offerToSkip(badRowFaults[0]));
}
