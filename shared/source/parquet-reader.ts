import type { StepContext } from '../flow/context.ts';
import { openParquet, type ParquetReader } from '../formats/parquet/open.ts';
import type { LakeFile } from '../lake/table.ts';
import { openWithSchema } from '../lake/table-reader.ts';
import type { ByteSource } from '../storage/blob-store.ts';
import type { Storage } from '../storage/storage.ts';
import { openBytes } from './bytes.ts';

const lastOpened = new WeakMap<Storage, { file: string; reader: ParquetReader }>();

/** A footer grows with its file, so an instance or a thread that goes on to the file's next shard doesn't parse it again. */
export async function parquetReader(file: LakeFile, context: StepContext): Promise<ParquetReader> {
  const last = lastOpened.get(context.storage);
  if (last?.file === JSON.stringify(file)) return last.reader;
  const reader = await openAsInTable(openBytes(file, context), file, context);
  lastOpened.set(context.storage, { file: JSON.stringify(file), reader });
  return reader;
}

export async function openAsInTable(
  source: ByteSource,
  { table }: LakeFile,
  { work }: StepContext,
): Promise<ParquetReader> {
  return table ? openWithSchema(source, await work.get(table.schema)) : openParquet(source);
}
