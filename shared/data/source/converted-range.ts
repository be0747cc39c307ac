// A range of rows that were converted from JSON or a sheet: its survey, and its columns.

import type { ByteSource } from '../../engine/storage/blob-store.ts';
import { quote } from '../../errors.ts';
import { declaredType } from '../formats/cells/options.ts';
import { readCells } from '../formats/cells/read.ts';
import { countSerials } from '../formats/cells/serial-dates.ts';
import { SKIP_ADVICE, unreadableValue } from '../formats/csv/faults.ts';
import type { CsvLayout } from '../formats/csv/layout.ts';
import { ERROR, UNCALCULATED } from '../formats/rows/encoding.ts';
import { type Origin, type RowFault, rowError } from '../formats/rows/origin.ts';
import { type RowScan, scanRows } from '../formats/rows/scan.ts';
import { countFrom1904, readTypedCells, trimCells, typedEvidence } from '../formats/rows/typed-cells.ts';
import { Table } from '../table/table.ts';
import type { PartRows } from './part-rows.ts';
import type { CsvPart, SourceShard } from './plan.ts';
import type { SurveyRequest, WantedColumn } from './survey.ts';
import type { CsvJob, RangeSurvey } from './survey-range.ts';
import { AS_WRITTEN, positionsOf, readEach } from './text-part.ts';

const TIME_WORD = /\b(day|time|at|on|when|month|week|start|end|due|created|updated)\b/i;

export async function surveyConverted(
  { layout, wanted, request }: CsvJob,
  origin: Origin,
  source: ByteSource,
  { start, end }: { start: number; end: number },
): Promise<RangeSurvey> {
  const { options, isScoring } = request;
  const positions = wanted.map(({ position }) => position);
  const scan = scanColumns(await source.read(start, end), origin, layout, positions);
  const [firstBadRow] = scan.badRowFaults;
  const badRow = firstBadRow && { ...firstBadRow, problem: `${firstBadRow.problem} ${SKIP_ADVICE}` };
  return {
    start,
    end,
    reach: end,
    isFinal: true,
    rows: scan.rows,
    badRows: scan.badRows.length,
    lines: 0,
    evidence: wanted.map(({ name }, i) => typedEvidence(scan.cells[i], name, options, isScoring)),
    fault: uncalculatedFormula(scan, wanted, origin) ?? (options.badRows === 'skip' ? undefined : badRow),
    firstBadRow,
    warnings: [
      ...errorCells(scan, wanted),
      ...(origin.format === 'sheet' ? lostDates(scan, wanted, request) : []),
    ],
    usedOtherEscape: false,
  };
}

export async function readConvertedPart(
  shard: SourceShard,
  { layout, start, end }: CsvPart,
  origin: Origin,
  source: ByteSource,
): Promise<PartRows> {
  const bytes = await source.read(start, end);
  const scan = scanColumns(bytes, origin, layout, positionsOf(shard.columns));

  function verbatim(): Table {
    const { cells } = scanRows(bytes, { ...origin, keepErrors: true });
    return new Table(
      scan.rows,
      layout.names.map((name, i) => [name, readCells(cells[i], AS_WRITTEN).column]),
    );
  }

  return {
    rows: scan.rows,
    columns: readEach(shard.columns, scan.cells, (cells, field) => {
      const explain = (row: number) =>
        rowError({ ...unreadableValue(cells, row, field, 0), ...placeOf(scan, row) }, source.name, origin);
      const read = readTypedCells(cells, field);
      if (origin.is1904 && field.reading?.serialDates) countFrom1904(cells, read.column);
      return { ...read, explain };
    }),
    verbatim: shard.verbatim ? verbatim() : undefined,
    lines: shard.verbatim ? Float64Array.from(scan.lines) : undefined,
    emptyRows: 0,
    badRows: scan.badRows,
    badRowErrors: scan.badRowFaults.map((fault) => rowError(fault, source.name, origin)),
  };
}

function scanColumns(bytes: Uint8Array, origin: Origin, layout: CsvLayout, positions: number[]): RowScan {
  const columns = positions.map((position) => origin.columns[position]);
  const scan = scanRows(bytes, { columns, header: origin.header });
  if (layout.trim === 'both') scan.cells.forEach(trimCells);
  return scan;
}

function placeOf({ lines, numbers }: RowScan, row: number): Pick<RowFault, 'line' | 'row'> {
  return { line: lines[row], row: numbers[row] };
}

function uncalculatedFormula(scan: RowScan, wanted: WantedColumn[], origin: Origin): RowFault | undefined {
  for (const [i, { name, isOptional }] of wanted.entries()) {
    const { kinds, starts, ends } = scan.cells[i];
    if (isOptional || !kinds.includes(UNCALCULATED)) continue;
    const row = kinds.findIndex(
      (kind, at) => kind === UNCALCULATED && (origin.isUncalculated || starts[at] === ends[at]),
    );
    if (row < 0) continue;
    const problem = `column ${quote(name)} holds a formula that was never calculated. Open the workbook in Excel and save it, or write values.`;
    return { code: 'uncalculated-formula', problem, column: name, ...placeOf(scan, row) };
  }
  return undefined;
}

function errorCells(scan: RowScan, wanted: WantedColumn[]): RowFault[] {
  return wanted.flatMap(({ name, isOptional }, i) => {
    const row = isOptional ? -1 : scan.cells[i].kinds.indexOf(ERROR);
    const problem = `column ${quote(name)} holds an error, such as #N/A or #DIV/0!. Every such cell was read as null.`;
    return row < 0 ? [] : [{ code: 'error-cells', problem, ...placeOf(scan, row) }];
  });
}

/** A column that is plainly named as a date is asked about, as in CSV. These names only hint at one. */
function lostDates(scan: RowScan, wanted: WantedColumn[], { options, isScoring }: SurveyRequest): RowFault[] {
  return wanted.flatMap(({ name, isOptional }, i) => {
    const words = name.replace(/([a-z])([A-Z])|_/g, '$1 $2');
    if (isScoring || isOptional || !TIME_WORD.test(words) || declaredType(name, options)) return [];
    const { starts, ends } = scan.cells[i];
    const filled = starts.filter((start, row) => start < ends[row]).length;
    if (filled === 0 || countSerials(scan.cells[i]) < filled) return [];
    const problem = `column ${quote(name)} was read as numbers, which may be dates that lost their format. Format them as dates, or give its type in source.types.`;
    return [{ code: 'serial-dates', problem, ...placeOf(scan, 0) }];
  });
}
