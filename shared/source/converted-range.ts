// A range of rows that were converted from JSON or a sheet: its survey, and its columns.
import { quote } from '../errors.ts';
import { readCells } from '../formats/cells/read.ts';
import { SKIP_ADVICE, unreadableValue } from '../formats/csv/faults.ts';
import type { CsvLayout } from '../formats/csv/layout.ts';
import { ERROR, UNCALCULATED } from '../formats/rows/encoding.ts';
import { type Origin, type RowFault, rowError } from '../formats/rows/origin.ts';
import { type RowScan, scanRows } from '../formats/rows/scan.ts';
import { readTypedCells, trimCells, typedEvidence } from '../formats/rows/typed-cells.ts';
import type { ByteSource } from '../storage/blob-store.ts';
import { Table } from '../table/table.ts';
import type { PartRows } from './part-rows.ts';
import type { CsvPart, SourceShard } from './plan.ts';
import type { WantedColumn } from './survey.ts';
import type { CsvJob, RangeSurvey } from './survey-range.ts';
import { AS_WRITTEN, positionsOf } from './text-part.ts';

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
    warnings: errorCells(scan, wanted),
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

  let next = 0;
  return {
    rows: scan.rows,
    columns: shard.columns.map(({ field, from }) => {
      if (!('position' in from)) return undefined;
      const cells = scan.cells[next++];
      const explain = (row: number) =>
        rowError({ ...unreadableValue(cells, row, field, 0), ...placeOf(scan, row) }, source.name, origin);
      return { ...readTypedCells(cells, field), explain };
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
