// JSON's lists and nested objects, described as those of Parquet are.

import type { ConvertedTable } from '../formats/conversion.ts';
import { parentsOf } from '../formats/json/keys.ts';
import { commonSizes, type Lists } from '../formats/json/lists.ts';
import type { ColumnNotes } from './column-notes.ts';
import { unreadableColumn } from './settle-vectors.ts';
import { type SurveyRequest, wantedColumns, wants } from './survey.ts';
import type { CsvJob } from './survey-range.ts';

/** Throws if the pipeline names a column that can't be read. */
export function readableColumns(
  file: string,
  { names, lists }: ConvertedTable,
  request: SurveyRequest,
): CsvJob['wanted'] {
  const byName = new Map(lists.map((column) => [column.name, column]));
  return wantedColumns(names, request).flatMap((column) => {
    const found = byName.get(column.name);
    if (!found) return [column];
    // A model gives the type, and each row that does not fit it is then named.
    if (found.sizes || request.isScoring)
      return [{ ...column, vector: found.sizes ? commonSizes(found.sizes) : {} }];
    if (request.columns === 'all' || column.isOptional) return [];
    throw unreadableColumn(column.name, { file, reason: whyUnreadable(found) });
  });
}

export function notesOn({ names, lists }: ConvertedTable, request: SurveyRequest): ColumnNotes {
  const isWanted = wants(request);
  const leftOut = lists.filter(
    ({ name, sizes }) => !sizes && !request.isScoring && [name, ...parentsOf(name)].every(isWanted),
  );
  // A key may also be spelled with a dot, so `nested` stays empty: a formula's dot takes all that CSV would give it.
  return {
    leftOut: leftOut.map((column) => ({ name: column.name, reason: whyUnreadable(column) })),
    indexes: [],
    structs: [...new Set(names.flatMap(parentsOf))].filter((name) => !names.includes(name)),
    nested: [],
  };
}

export function whyUnreadable({ line }: Lists): string {
  return `holds lists (the first on line ${line}) and is no vector of numbers. Write the values that you need as keys of their own`;
}
