// Whole files as Arrow tables, nested columns included. Data sets go through open.ts instead.
import { type ExtractionOptions, type Table, tableFromIPC, tableToIPC } from '@uwdata/flechette';
import { decodeWithWasm, withWasm } from './wasm.ts';

const BATCH_ROWS = 65_536;
const ALL_ROWS = 2 ** 31 - 1;

/** For small files that hold no INT96 timestamps, which the library may misread. */
export function parquetToArrow(file: string, bytes: Uint8Array, options?: ExtractionOptions): Table {
  const stream = decodeWithWasm(file, (wasm) =>
    wasm.readParquet(bytes, { batchSize: BATCH_ROWS }).intoIPCStream(),
  );
  return tableFromIPC(stream, options);
}

/** One row group, compressed with Snappy. */
export function arrowToParquet(
  table: Table,
  keyValues = new Map<string, string>(),
  { dictionaries = true } = {},
): Uint8Array {
  const stream = arrowStream(table);
  return withWasm((wasm) =>
    wasm.writeParquet(
      wasm.Table.fromIPCStream(stream),
      new wasm.WriterPropertiesBuilder()
        .setCompression(wasm.Compression.SNAPPY)
        .setDictionaryEnabled(dictionaries)
        .setStatisticsEnabled(wasm.EnabledStatistics.Chunk)
        .setMaxRowGroupSize(ALL_ROWS)
        .setKeyValueMetadata(keyValues)
        .build(),
    ),
  );
}

export function arrowStream(table: Table): Uint8Array {
  const stream = tableToIPC(table, { format: 'stream' });
  if (!stream) throw new Error('An Arrow table gave no bytes');
  return stream;
}
