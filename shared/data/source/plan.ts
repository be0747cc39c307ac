// What planning takes and gives. All of it is plain JSON.
import type { Warning } from '../../errors.ts';
import type { InputField } from '../formats/cells/field.ts';
import type { CsvLayout } from '../formats/csv/layout.ts';
import type { Compression } from '../formats/detect.ts';
import type { Origin } from '../formats/rows/origin.ts';
import type { SourceField } from '../formats/source-field.ts';
import type { LakeFile } from '../lake/table.ts';
import type { ColumnNotes } from './column-notes.ts';
import type { SourceOptions } from './options.ts';
import type { TypedText } from './typed-text.ts';

export type Role = 'train' | 'test';
export interface SourceFile extends LakeFile {
  role: Role;
  /** For a preview: only the rows in about this many of its first bytes are read. */
  firstBytes?: number;
}

export interface SourceRequest {
  files: SourceFile[];
  options: SourceOptions;
  /** Those wanted. One that no file has is absent from the plan. `all` means those of the training files. */
  columns: string[] | 'all';
  /** With `all`: those never to read or type. */
  except?: string[];
  /** Further columns to read if they can be. They never fail a run, skip a row or raise a warning. */
  optional?: string[];
  /** The columns whose Parquet text is typed by its values, as CSV is. */
  typedText?: TypedText;
  /** SQL that training rows must pass. It serves only to skip row groups and partitions. */
  filters: string[];
  /** For batch scoring: how the model read these columns. */
  known?: SourceField[];
  /** For batch scoring: each shard also gives all the columns of its file, unchanged. */
  verbatim?: boolean;
}

export interface SourcePlan {
  /** The columns of every shard's table, in order. */
  fields: SourceField[];
  notes: ColumnNotes;
  /** The names of all columns, wanted or not, in the files' order. */
  available: Record<Role, string[]>;
  /** In the shards, before any is found unreadable. */
  rows: Record<Role, number>;
  warnings: Warning[];
  /** The rows of the row groups, and of a table's files, that the filters rule out. */
  rowsPruned: number;
  /** The files that the filters rule out by their partitions or a log's statistics. They are not opened. */
  filesPruned: number;
  /** What the plan uses of the cache: keys and, ending in `/`, prefixes. All begin with `source/`. */
  cacheKeys: string[];
}

/** A file's text in UTF-8, kept in the cache because the file itself can't be read by range. */
export interface UnpackedText {
  prefix: string;
  size: number;
  pieceBytes: number;
  compression?: Compression;
  /** Present where the bytes are no CSV, but rows converted from JSON or a sheet. */
  origin?: Origin;
}

/** The records that begin in `start..end`. Telling where they end takes the bytes up to `reach`. */
export interface CsvRange {
  start: number;
  end: number;
  reach: number;
  /** Whether the data end at `reach`. */
  isFinal: boolean;
}

export interface CsvPart extends CsvRange {
  format: 'csv';
  layout: CsvLayout;
  firstLine: number;
  unpacked?: UnpackedText;
}

export interface ParquetPart {
  format: 'parquet';
  rowGroups: number[];
  /** These rows of a lone row group that is too large for one step. */
  slice?: { from: number; to: number };
}

export interface ShardColumn {
  /** The plan's name and type, with the reading that suits this file. */
  field: InputField;
  /** Its place among the file's columns, or else the one value of every row: a partition's text, or null. */
  from: { position: number } | { constant: string | null };
  /** For a column of vectors. `field` is then the text that stands for one in a text file. */
  vectorSize?: number;
  /** Its unreadable values are null, and their rows are not bad. */
  isOptional?: true;
}

/** All that a shard's rows depend on, and nothing about other files. */
export interface SourceShard {
  role: Role;
  file: LakeFile;
  part: CsvPart | ParquetPart;
  /** The number in the file, from 0, of its first row. Bad rows have numbers too. */
  firstRow: number;
  columns: ShardColumn[];
  skipBadRows: boolean;
  verbatim: boolean;
}
