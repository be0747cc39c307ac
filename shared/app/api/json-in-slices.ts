import { setImmediate as nextTurn } from 'node:timers/promises';
import { UserError } from '../../errors.ts';
import { MIB } from '../../limits.ts';
import type { LazyResponse } from '../../model/predictor.ts';
import { count } from '../../words.ts';

/** As much as one string holds, which is how most clients read it. */
const MOST_ANSWER_BYTES = 512 * MIB;
const CHUNK_CHARACTERS = 2 ** 16;
/** In milliseconds. Azure ends a request after 230 s, so an answer that can't make it is refused after a trial. */
const TIME = { slice: 10, trial: 2000, most: 200_000 };

/** The bytes of `JSON.stringify`, in slices between which other requests are served and earlier answers leave. */
export async function jsonInSlices(
  { predictions, warnings, ...head }: LazyResponse,
  now = () => performance.now(),
): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  let text = `${JSON.stringify(head).slice(0, -1)},"predictions":[`;
  let [sliceStart, spent] = [now(), 0];
  for (let row = 0; row < predictions.length; row++) {
    text += (row > 0 ? ',' : '') + JSON.stringify(predictions.at(row));
    if (text.length >= CHUNK_CHARACTERS) {
      const chunk = Buffer.from(text);
      chunks.push(chunk);
      bytes += chunk.length;
      text = '';
      if (bytes > MOST_ANSWER_BYTES) throw answerTooLarge(row);
    }
    const slice = now() - sliceStart;
    if (slice < TIME.slice) continue;
    spent += slice;
    const rowsInTime = (TIME.most * (row + 1)) / spent;
    if (spent >= TIME.trial && rowsInTime < predictions.length) throw answerTooSlow(rowsInTime);
    await nextTurn();
    sliceStart = now();
  }
  return Buffer.concat([...chunks, Buffer.from(`${text}],"warnings":${JSON.stringify(warnings)}}`)]);
}

function answerTooLarge(rows: number): UserError {
  return new UserError(
    'too-many-rows',
    `The answer passes the limit of ${MOST_ANSWER_BYTES / MIB} MiB at about row ${rows}. Send fewer rows at a time.`,
  );
}

function answerTooSlow(rowsInTime: number): UserError {
  return new UserError(
    'too-many-rows',
    `The answer would take over ${TIME.most / 1000} s with this model. Send at most ${count(Math.ceil(rowsInTime / 2))} rows at a time, or leave out explain.`,
  );
}
