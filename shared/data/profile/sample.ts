import type { Labels } from '../prepare/labels.ts';
import type { Table } from '../table/table.ts';

/** A bounded uniform sample of prepared rows, with their raw and derived columns. */
export interface LabelledSample<Encoded extends Labels = Labels> {
  table: Table;
  labels: Encoded;
}

const GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2;

/** Up to `most` distinct rows, ascending, from all over a table. A fixed stride could fall in step with its data. */
export function scatteredRows(rows: number, most: number): Uint32Array {
  const picked = new Uint32Array(Math.min(rows, Math.floor(most)));
  for (let i = 0; i < picked.length; i++) {
    const from = Math.floor((i * rows) / picked.length);
    const to = Math.floor(((i + 1) * rows) / picked.length);
    picked[i] = from + (to - from) * ((i * GOLDEN_FRACTION) % 1);
  }
  return picked;
}
