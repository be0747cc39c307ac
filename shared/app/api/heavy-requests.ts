// A large answer stays in memory until the host has taken it, so large requests wait their turn.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { instanceBytes, type Settings } from '../../engine/settings.ts';
import { UserError } from '../../errors.ts';
import { MIB } from '../../limits.ts';
import type { LazyResponse } from '../../model/predictor.ts';
import { WeightedQueue } from '../weighted-queue.ts';
import { type ApiResponse, respond } from './http.ts';

/** The rest is for the host, the models, the bodies that wait, and garbage. */
const INSTANCE_SHARE = 1 / 8;
/** Nothing tells a function when its answer has left, so it keeps its room for as long as that takes at this rate. */
const HANDOVER_BYTES_PER_MS = 200_000;
/** As much as one string holds, which is how most clients read it. */
const MOST_ANSWER_BYTES = 512 * MIB;
const CHUNK_CHARACTERS = 2 ** 16;
const SLICE_MILLISECONDS = 10;

let queue: WeightedQueue | undefined;

export async function answerInTurn(
  weight: number,
  settings: Settings,
  score: () => Promise<LazyResponse>,
): Promise<ApiResponse> {
  queue ??= new WeightedQueue(INSTANCE_SHARE * instanceBytes(settings));
  const leave = await queue.enter(weight);
  let answer: Uint8Array | undefined;
  try {
    answer = await toJson(await score());
    return respond(answer, 'application/json');
  } finally {
    setTimeout(leave, (answer?.length ?? 0) / HANDOVER_BYTES_PER_MS);
  }
}

/** The bytes of `JSON.stringify`, in slices between which other requests are served and earlier answers leave. */
async function toJson({ predictions, warnings, ...head }: LazyResponse): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  let text = `${JSON.stringify(head).slice(0, -1)},"predictions":[`;
  let sliceEnd = 0;
  for (let row = 0; row < predictions.length; row++) {
    text += (row > 0 ? ',' : '') + JSON.stringify(predictions.at(row));
    if (text.length < CHUNK_CHARACTERS) continue;
    const chunk = Buffer.from(text);
    chunks.push(chunk);
    bytes += chunk.length;
    text = '';
    if (bytes > MOST_ANSWER_BYTES) throw answerTooLarge(row);
    if (performance.now() < sliceEnd) continue;
    await nextTurn();
    sliceEnd = performance.now() + SLICE_MILLISECONDS;
  }
  return Buffer.concat([...chunks, Buffer.from(`${text}],"warnings":${JSON.stringify(warnings)}}`)]);
}

function answerTooLarge(rows: number): UserError {
  return new UserError(
    'too-many-rows',
    `The answer passes the limit of ${MOST_ANSWER_BYTES / MIB} MiB at about row ${rows}. Send fewer rows at a time.`,
  );
}
