// What is learned of one file, whatever the other files hold. It is cached from run to run.

import { digest } from '../../engine/flow/digest.ts';
import type { Warning } from '../../errors.ts';
import type { Evidence } from '../formats/cells/evidence.ts';
import type { CsvLayout } from '../formats/csv/layout.ts';
import type { LakeFile } from '../lake/table.ts';
import type { ColumnBounds } from '../sql/bounds.ts';
import { nameKey, type ScalarType } from '../table/column.ts';
import type { ColumnNotes } from './column-notes.ts';
import type { SourceOptions } from './options.ts';
import type { CsvRange, SourceFile, SourceRequest, UnpackedText } from './plan.ts';
import type { TypedText } from './typed-text.ts';

/** Raise it when a change of code would change a survey or an unpacked text. */
const SURVEY_VERSION = 3;

/** The part of a request that bears on each file. */
export interface SurveyRequest {
  options: SourceOptions;
  /** Names are given by `nameKey`, sorted. */
  columns: string[] | 'all';
  except: string[];
  optional: string[];
  /** Those that the filters name. */
  filtered: string[];
  /** The Parquet text whose values are to show its type. */
  typedText?: TypedText;
  isScoring: boolean;
  verbatim: boolean;
  shardBytes: number;
  /** The decoded bytes that a shard may hold. */
  capacity: number;
}

export interface WantedColumn {
  name: string;
  position: number;
  isOptional?: true;
}

export interface VectorSurvey {
  /** The commonest length of the column's lists. Absent where none has a number. */
  size?: number;
  /** Another length, if there is one. */
  otherSize?: number;
  /** How many numbers a vector stores, on average. A null may be filled in with as many. */
  rowEntries?: number;
  /** Why they can't be decoded. */
  fault?: string;
}

export interface CsvSurvey {
  format: 'csv';
  names: string[];
  wanted: (WantedColumn & { evidence: Evidence; vector?: VectorSurvey })[];
  rows: number;
  warnings: Warning[];
  /** For JSON. */
  notes?: ColumnNotes;
  layout: CsvLayout;
  unpacked?: UnpackedText;
  ranges: (CsvRange & { firstRow: number; firstLine: number })[];
  /** The first row that will be skipped, for a data set that has no others. */
  firstBadRow?: string;
}

export interface ParquetSurvey {
  format: 'parquet';
  names: string[];
  /** A column of nothing but nulls may have no type. Text that may be of another type has its evidence. */
  wanted: (WantedColumn & { type?: ScalarType; evidence?: Evidence; vector?: VectorSurvey })[];
  notes: ColumnNotes;
  rows: number;
  warnings: Warning[];
  rowGroups: {
    rows: number;
    /** Of the filtered columns, by `nameKey`. */
    bounds: Map<string, ColumnBounds>;
    /** How many numbers the wanted vectors hold. */
    entries: number;
    /** How much text the wanted columns hold. */
    textBytes: number;
  }[];
}

export type FileSurvey = CsvSurvey | ParquetSurvey;

export interface SurveyedFile {
  file: SourceFile;
  key: string;
  survey: FileSurvey;
}

export function cacheKey(
  { place, path, relativePath, etag, size, table }: LakeFile,
  dependencies: unknown,
): string {
  return `source/${digest([SURVEY_VERSION, place, path, relativePath, etag, size, table?.schema, dependencies])}`;
}

type ColumnChoice = Pick<SourceRequest, 'columns' | 'except' | 'optional'>;

export function wants({ columns, except = [] }: ColumnChoice): (name: string) => boolean {
  const keys = new Set((columns === 'all' ? except : columns).map(nameKey));
  return (name) => keys.has(nameKey(name)) !== (columns === 'all');
}

export function wantedColumns(names: readonly string[], choice: ColumnChoice): WantedColumn[] {
  const isWanted = wants(choice);
  const isOptional = wants({ columns: choice.optional ?? [] });
  return names.flatMap((name, position): WantedColumn[] => {
    if (isWanted(name)) return [{ name, position }];
    return isOptional(name) ? [{ name, position, isOptional: true }] : [];
  });
}
