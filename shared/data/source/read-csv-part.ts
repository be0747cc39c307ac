import type { StepContext } from '../../engine/flow/context.ts';
import type { Allocate } from '../../engine/storage/blob-store.ts';
import { readCells } from '../formats/cells/read.ts';
import { takesSpaces } from '../formats/cells/text-rules.ts';
import { faultError, unreadableValue } from '../formats/csv/faults.ts';
import { type Scan, scanRecords } from '../formats/csv/scan.ts';
import { Table } from '../table/table.ts';
import { openBytes } from './bytes.ts';
import type { PartRows } from './part-rows.ts';
import type { CsvPart, SourceShard } from './plan.ts';
import { AS_WRITTEN, positionsOf, readEach } from './text-part.ts';

export async function readCsvPart(
  shard: SourceShard,
  part: CsvPart,
  context: StepContext,
  allocate?: Allocate,
): Promise<PartRows> {
  const { layout, firstLine } = part;
  const source = openBytes(shard.file, context, part.unpacked);
  const origin = part.unpacked?.origin;
  if (origin) return (await import('./converted-range.ts')).readConvertedPart(shard, part, origin, source);
  const head = { bytes: await source.read(part.start, part.reach, allocate), isFinal: part.isFinal };

  const optional = positionsOf(shard.columns.filter(({ isOptional }) => isOptional));

  function split(columns: number[], keepLineEnds: boolean, keepSpaces?: boolean[]): Scan {
    const stop = part.end - part.start;
    const scan = scanRecords(head, {
      layout,
      start: 0,
      stop,
      columns,
      optional,
      skipBadRows: true,
      keepLineEnds,
      keepSpaces,
    });
    if (scan?.fault) throw faultError(scan.fault, source.name, firstLine);
    if (scan?.end !== stop) throw new Error(`A shard of ${source.name} does not end where its survey did`);
    return scan;
  }

  function verbatim(): Table {
    const { rows, cells } = split([...layout.names.keys()], true);
    return new Table(
      rows,
      layout.names.map((name, i) => [name, readCells(cells[i], AS_WRITTEN).column]),
    );
  }

  const keepSpaces = shard.columns.flatMap(({ field, from }) =>
    'position' in from ? takesSpaces(field) : [],
  );
  const scan = split(positionsOf(shard.columns), false, keepSpaces);
  return {
    rows: scan.rows,
    columns: readEach(shard.columns, scan.cells, (cells, field) => {
      const explain = (row: number) =>
        faultError(unreadableValue(cells, row, field, scan.rowLines[row]), source.name, firstLine);
      return { ...readCells(cells, field), explain };
    }),
    verbatim: shard.verbatim ? verbatim() : undefined,
    lines: shard.verbatim
      ? Float64Array.from(scan.rowLines.subarray(0, scan.rows), (line) => firstLine + line)
      : undefined,
    emptyRows: scan.emptyRows,
    badRows: scan.badRows,
    badRowErrors: scan.badRowFaults.map((fault) => faultError(fault, source.name, firstLine)),
  };
}
