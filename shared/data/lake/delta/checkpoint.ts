import { tableFromIPC } from '@uwdata/flechette';
import { decodeWithWasm } from '../../formats/parquet/wasm.ts';
import type { TableFolder } from '../table-folder.ts';
import { type Action, actionShape } from './actions.ts';

/** A checkpoint is often one row group, whose statistics decode to many times its size. */
const ROWS_AT_ONCE = 16_384;
/** A checkpoint's removes matter only to a vacuum. */
const COLUMNS = ['add', 'metaData', 'protocol', 'sidecar'];

export function* checkpointActions(folder: TableFolder, path: string, bytes: Uint8Array): Iterable<Action> {
  for (let offset = 0; ; offset += ROWS_AT_ONCE) {
    const options = { offset, limit: ROWS_AT_ONCE, batchSize: ROWS_AT_ONCE };
    const stream = decodeWithWasm(path, (wasm) => wasm.readParquet(bytes, options).intoIPCStream());
    const table = tableFromIPC(stream, { useBigInt: true });
    const rows = table.numRows > 0 ? table.select(COLUMNS.filter((name) => table.names.includes(name))) : [];
    for (const row of rows) yield folder.parse(actionShape, row, path);
    if (table.numRows < ROWS_AT_ONCE) return;
  }
}
