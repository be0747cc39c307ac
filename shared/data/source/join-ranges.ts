import { mapConcurrently } from '../../concurrently.ts';
import { mergeEvidence } from '../formats/cells/evidence.ts';
import { faultError, type LineFault } from '../formats/csv/faults.ts';
import { rowError } from '../formats/rows/origin.ts';
import type { CsvSurvey } from './survey.ts';
import { boundary, type CsvJob, type RangeSurvey } from './survey-range.ts';

const RANGES_HELD = 64;

export interface RangeSurveys {
  guessed(range: number): Promise<RangeSurvey>;
  /** Surveys it again from its true start. */
  redo(range: number, from: number): Promise<RangeSurvey>;
}

/** The survey of the ranges before `range`, and the byte, row and line at which they end. */
export interface Joined {
  survey: CsvSurvey;
  range: number;
  at: number;
  firstRow: number;
  firstLine: number;
}

function nothingJoined(job: CsvJob): Joined {
  const survey: CsvSurvey = {
    format: 'csv',
    names: job.layout.names,
    notes: job.notes,
    wanted: job.wanted.map((column) => ({ ...column, evidence: mergeEvidence([]) })),
    rows: 0,
    warnings: [...job.warnings],
    layout: job.layout,
    unpacked: job.unpacked,
    ranges: [],
  };
  return { survey, range: 0, at: job.start, firstRow: 0, firstLine: job.firstLine };
}

/**
 * Goes on from `joined`, whose survey it adds to, by at least one range and until it `isLate`. Each range must begin
 * where the one before it ended. The first begins at a record, so then they all do.
 */
export async function joinRanges(
  job: CsvJob,
  surveys: RangeSurveys,
  joined = nothingJoined(job),
  isLate = () => false,
): Promise<Joined> {
  const name = job.file.relativePath;
  const { survey } = joined;
  let { at, firstRow, firstLine } = joined;
  const origin = job.unpacked?.origin;
  const errorOf = (fault: LineFault) =>
    origin ? rowError(fault, name, origin) : faultError(fault, name, firstLine);

  for await (const [range, guessed] of inOrder(joined.range, job.ranges, surveys)) {
    if (range > joined.range && isLate()) return { survey, range, at, firstRow, firstLine };
    // One long record may cover whole ranges.
    if (at >= boundary(job, range + 1)) continue;
    const found = guessed.start === at ? guessed : await surveys.redo(range, at);
    if (found.fault) throw errorOf(found.fault);

    const { start, end, reach, isFinal, rows, badRows } = found;
    if (rows + badRows > 0) survey.ranges.push({ start, end, reach, isFinal, firstRow, firstLine });
    survey.rows += rows;
    survey.wanted.forEach((column, i) => {
      column.evidence = mergeEvidence([column.evidence, found.evidence[i]]);
    });
    for (const warning of found.warnings) {
      if (survey.warnings.some(({ code }) => code === warning.code)) continue;
      survey.warnings.push({ code: warning.code, message: errorOf(warning).message });
    }
    if (found.firstBadRow) survey.firstBadRow ??= errorOf(found.firstBadRow).message;
    if (found.usedOtherEscape && job.layout.escape === 'doubled')
      survey.layout = { ...job.layout, lateEscapes: true };
    at = end;
    firstRow += rows + badRows;
    firstLine += found.lines;
  }
  return { survey, range: job.ranges, at, firstRow, firstLine };
}

async function* inOrder(
  from: number,
  count: number,
  surveys: RangeSurveys,
): AsyncIterable<[number, RangeSurvey]> {
  for (let first = from; first < count; first += RANGES_HELD) {
    const ranges = Array.from({ length: Math.min(RANGES_HELD, count - first) }, (_, i) => first + i);
    yield* await mapConcurrently(
      ranges,
      async (range): Promise<[number, RangeSurvey]> => [range, await surveys.guessed(range)],
    );
  }
}
