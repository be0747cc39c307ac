import { setTimeout as sleep } from 'node:timers/promises';
import { Deadline, Link, LONGEST_SILENCE_MS } from './deadline.ts';

/** About three seconds in all: a longer outage is for the caller's own retries. */
const PAUSES_MS = [20, 100, 300, 800, 2000];
const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504]);
const NETWORK_FAULT = /^(E[A-Z_]+|REQUEST_SEND_ERROR|PARSE_ERROR|ERR_STREAM_PREMATURE_CLOSE)$/;

export interface Attempt {
  abortSignal: AbortSignal;
  isRepeat: boolean;
  /** An earlier attempt ran into its deadline. */
  hasStalled: boolean;
  /** To be told of a transfer's progress. */
  deadline: Pick<Deadline, 'sent' | 'received'>;
}

/** The parts of an SDK error that say what went wrong. */
export function faultOf(error: unknown): { status?: number; code?: string } {
  const { statusCode, code, details } = Object(error);
  // The answer to a HEAD request has its code in a header alone.
  return { status: statusCode, code: code ?? details?.errorCode };
}

function mayPass(error: unknown): boolean {
  const { status, code = '' } = faultOf(error);
  if (status !== undefined && status >= 400) return PASSING_STATUSES.has(status);
  return (error instanceof Error && error.name === 'AbortError') || NETWORK_FAULT.test(code);
}

/**
 * Takes the place of the SDK's retries, which give up on a body cut short, wait for ever on a silent
 * connection, and don't tell a conditional write that it is a repeat.
 */
export async function withRetries<Result>(
  send: (attempt: Attempt) => Promise<Result>,
  link = new Link(),
): Promise<Result> {
  let stalledMs = 0;
  for (let failures = 0; ; failures++) {
    const deadline = new Deadline(link);
    try {
      const result = await send({
        abortSignal: deadline.signal,
        isRepeat: failures > 0,
        hasStalled: stalledMs > 0,
        deadline,
      });
      deadline.succeed();
      return result;
    } catch (caught) {
      deadline.fail();
      const error = deadline.stall ?? caught;
      stalledMs += deadline.stall?.milliseconds ?? 0;
      if (failures === PAUSES_MS.length || stalledMs > LONGEST_SILENCE_MS || !mayPass(error)) throw error;
    }
    await sleep(PAUSES_MS[failures] * (0.5 + Math.random()));
  }
}
