// `training-rows.json`: which rows a version trained on and which it held out. Only the next run reads it.

import { asBuffer } from '../../bytes.ts';
import { damaged, decodeDocument, encodeDocument } from '../../stored-format.ts';
import type { Field } from '../table/column.ts';
import { entryOf, type KeySample, keyIn, tagIn, withoutFiles } from './key-sample.ts';
import { keyColumns } from './row-keys.ts';

export const TRAINING_ROWS_FORMAT = { format: 'blobfit-training-rows', formatVersion: 1 };

export interface TrainingRows {
  /** The model's inputs, of which the keys are made. */
  columns: (Field & { size?: number })[];

  /** One for each of `rowKeys`. */
  samples: KeySample[];
}

/** Base64 of an array each: little-endian 32-bit keys and counts, and a byte for the label and the side. */
type StoredSample = { limit: number } & Record<'keys' | 'tags' | 'counts', string>;
type Stored = Omit<TrainingRows, 'samples'> & { samples: StoredSample[] };

export function encodeTrainingRows(rows: TrainingRows): Uint8Array {
  return encodeDocument(TRAINING_ROWS_FORMAT, { ...rows, samples: rows.samples.map(encodeSample) });
}

export function decodeTrainingRows(bytes: Uint8Array, where: string): TrainingRows {
  const stored = decodeDocument<Stored>(TRAINING_ROWS_FORMAT, bytes, where);
  const { columns, samples } = stored;
  const isWhole =
    [columns, samples].every(Array.isArray) &&
    columns.every((column) => typeof column?.name === 'string') &&
    samples.length === keyColumns(columns.map(({ name }) => name)).length;
  if (!isWhole) throw damaged(where, 'a part of it is missing');
  return { ...stored, samples: samples.map((sample) => decodeSample(sample, where)) };
}

function encodeSample(sample: KeySample): StoredSample {
  const { limit, entries, counts } = withoutFiles(sample);
  const [keys, tags] = [new Uint32Array(entries.length), new Uint8Array(entries.length)];
  for (let i = 0; i < entries.length; i++) {
    keys[i] = keyIn(entries[i]);
    tags[i] = tagIn(entries[i]);
  }
  const base64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView) =>
    asBuffer(new Uint8Array(buffer, byteOffset, byteLength)).toString('base64');
  return { limit, keys: base64(keys), tags: base64(tags), counts: base64(counts) };
}

function decodeSample(stored: StoredSample | null, where: string): KeySample {
  const [keys, tags, counts] = [stored?.keys, stored?.tags, stored?.counts].map(
    (text) => new Uint8Array(Buffer.from(String(text), 'base64')),
  );
  if (typeof stored?.limit !== 'number' || keys.length !== 4 * tags.length || counts.length !== keys.length)
    throw damaged(where, 'its keys and counts do not fit together');
  const entries = Float64Array.from(new Uint32Array(keys.buffer), (key, i) => entryOf(key, tags[i]));
  return { limit: stored.limit, entries, counts: new Uint32Array(counts.buffer) };
}
