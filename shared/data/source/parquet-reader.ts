import { LRUCache } from 'lru-cache';
import type { StepContext } from '../../engine/flow/context.ts';
import type { ByteSource } from '../../engine/storage/blob-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { openParquet, type ParquetReader } from '../formats/parquet/open.ts';
import type { LakeFile } from '../lake/table.ts';
import { openWithSchema } from '../lake/table-reader.ts';
import { openBytes } from './bytes.ts';

/** The steps of a few runs may alternate on an instance. */
const KEPT_READERS = 3;

const opened = new WeakMap<Storage, LRUCache<string, ParquetReader>>();

/** An instance or a thread that goes on to a file's next shard doesn't parse its footer, or find its pages, again. */
export async function parquetReader(file: LakeFile, context: StepContext): Promise<ParquetReader> {
  const readers = opened.get(context.storage) ?? new LRUCache({ max: KEPT_READERS });
  opened.set(context.storage, readers);
  const key = JSON.stringify(file);
  const reader = readers.get(key) ?? (await openAsInTable(openBytes(file, context), file, context));
  readers.set(key, reader);
  return reader;
}

export async function openAsInTable(
  source: ByteSource,
  { table }: LakeFile,
  { work }: StepContext,
): Promise<ParquetReader> {
  return table ? openWithSchema(source, await work.get(table.schema)) : openParquet(source);
}
