import { gunzipSync } from 'node:zlib';
import { LIMITS } from '../../limits.ts';
import type { Model } from '../../model/model.ts';
import type { PredictOptions } from '../../model/predictor.ts';
import { filledNumbers } from '../../model/request-size.ts';
import { taskOf } from '../../tasks/registry.ts';

/** The body as text, as rows, as columns and as features. */
const BYTES_PER_BODY_BYTE = 12;
/** A row's share of the answer, which is held twice while it is put together. */
const ANSWER_BYTES = { row: 120, eachScore: 80, explanation: 2400, interval: 160 };
const BYTES_PER_FEATURE = 12;

/** Estimates the bytes of memory that a prediction request takes, without parsing it. CSV comes `unpacked`. */
export function weigh(
  text: Uint8Array,
  isCsv: boolean,
  model: Model,
  { explain, interval }: PredictOptions,
): number {
  const rows = isCsv ? 1 + mostOf(text, '\n', '\r') : mostOf(text, '{', '[');
  const rowBytes =
    ANSWER_BYTES.row +
    ANSWER_BYTES.eachScore * taskOf(model.target).scoresPerRow(model.target) +
    (explain ? ANSWER_BYTES.explanation : 0) +
    (interval ? ANSWER_BYTES.interval : 0) +
    BYTES_PER_FEATURE * filledNumbers(model);
  return BYTES_PER_BODY_BYTE * text.length + rows * rowBytes;
}

/** The count of the more frequent character, up to the limit on rows. */
function mostOf(text: Uint8Array, ...characters: string[]): number {
  let most = 0;
  for (const character of characters) {
    const byte = character.charCodeAt(0);
    let count = 0;
    for (let at = text.indexOf(byte); at >= 0 && count < LIMITS.requestRows; at = text.indexOf(byte, at + 1))
      count++;
    most = Math.max(most, count);
  }
  return most;
}

const isGzip = (bytes: Uint8Array) => bytes[0] === 0x1f && bytes[1] === 0x8b;

export function unpacked(body: Uint8Array): Uint8Array {
  if (!isGzip(body)) return body;
  try {
    const text = gunzipSync(body, { maxOutputLength: LIMITS.requestBytes });
    // The reader would unpack a second layer, which was never weighed.
    return isGzip(text) ? body : text;
  } catch {
    // Reading it names the fault.
    return body;
  }
}
