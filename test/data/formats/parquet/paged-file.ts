// Synthetic rows as one row group of many small pages, written by the Arrow project's Rust writer.
import { bool, float64, int32, tableFromArrays, utf8 } from '@uwdata/flechette';
import { arrowStream } from '../../../../shared/data/formats/parquet/arrow.ts';
import { withWasm } from '../../../../shared/data/formats/parquet/wasm.ts';

const TYPES = { id: int32(), x: float64(), flag: bool(), kind: utf8(), note: utf8(), y: int32() };

export function pagedRows(count, noteLength = 10) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    x: id % 7 === 3 ? null : ((id * 37) % 101) / 4,
    flag: id % 11 === 5 ? null : id % 3 === 0,
    kind: id % 13 === 0 ? null : ['red', 'größe', 'blue'][((id * id) % 5) % 3],
    note: id % 17 === 1 ? null : `n${id}`.padEnd(noteLength, 'z'),
    y: Number((id * 37) % 101 > 20 + (id % 60)),
  }));
}

/** `id` and `note` outgrow their dictionaries. */
export function pagedFile(
  rows,
  { codec = 'SNAPPY', version = 'V1', pageRows = 16, dictionaries = true } = {},
) {
  const columns = Object.keys(TYPES).map((name) => [name, rows.map((row) => row[name])]);
  const stream = arrowStream(tableFromArrays(Object.fromEntries(columns), { types: TYPES }));
  return withWasm((wasm) =>
    wasm.writeParquet(
      wasm.Table.fromIPCStream(stream),
      new wasm.WriterPropertiesBuilder()
        .setCompression(wasm.Compression[codec])
        .setWriterVersion(wasm.WriterVersion[version])
        .setDictionaryEnabled(dictionaries)
        .setDictionaryPageSizeLimit(900)
        .setWriteBatchSize(pageRows)
        .setDataPageSizeLimit(1)
        .build(),
    ),
  );
}
