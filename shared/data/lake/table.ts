// What a table's log says of its files, whichever format keeps it. What a run passes on is plain JSON.
import type { Ref } from '../../engine/flow/work-store.ts';
import type { DataFile } from '../../engine/storage/storage.ts';
import type { ColumnBounds } from '../sql/bounds.ts';
import type { ScalarType } from '../table/column.ts';

export type TableFormatName = 'delta' | 'iceberg' | 'hudi' | 'stream';

export interface TableColumn {
  name: string;
  /** What the files may call it. */
  storedNames: string[];
  /** Its Parquet field id, where the table matches by id. */
  id?: number;
  /** Absent for a struct, a list and any type that only the files can tell. */
  type?: ScalarType;
  /** A struct's fields. */
  fields?: TableColumn[];
}

export type TableSchema = TableColumn[];

export interface PartitionValue {
  name: string;
  type: ScalarType;
  text: string | null;
}

export interface DeletionVector {
  /** The number of rows that it deletes. */
  cardinality: number;
  bytes: number;
  stored: { z85: string } | { file: DataFile; offset: number };
}

export interface FileStatistics {
  rows?: number;
  /** By `nameKey`. */
  bounds: Map<string, ColumnBounds>;
}

/** How to read a file of a table that has a schema. */
export interface TableEntry {
  schema: Ref<TableSchema>;
  /** The table's folder below the source. Folders below it give no columns. */
  root: string;
  partition: PartitionValue[];
  deletions?: DeletionVector;
}

export interface LakeFile extends DataFile {
  table?: TableEntry;
  statistics?: FileStatistics;
}

/** A table at one version. */
export interface Snapshot {
  /** Delta's version, Iceberg's snapshot id, Hudi's instant or a stream's batch. */
  version: number | string;
  schema?: TableSchema;
  /** Columns that the format adds for its own use. */
  metaColumns?: string[];
  files: SnapshotFile[];
}

export interface SnapshotFile {
  /** Below the table's folder. */
  path: string;
  partition?: PartitionValue[];
  deletions?: DeletionVector;
  statistics?: FileStatistics;
}

export interface SnapshotOptions {
  /** Delta's. By default the latest. */
  version?: number;
  /** The columns whose statistics are wanted. */
  filtered?: readonly string[];
}

/** What a model records of a table that it was trained on. */
export interface TableVersion {
  format: TableFormatName;
  /** The table's folder from the source's: empty where they are one, and `../` where it holds the source. */
  path: string;
  version: Snapshot['version'];
}
