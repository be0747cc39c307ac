// A large answer stays in memory until the host has taken it, so large requests wait their turn.
import { instanceBytes, type Settings } from '../../engine/settings.ts';
import type { LazyResponse } from '../../model/predictor.ts';
import { WeightedQueue } from '../weighted-queue.ts';
import { type ApiResponse, respond } from './http.ts';
import { jsonInSlices } from './json-in-slices.ts';

/** The rest is for the host, the models, the bodies that wait, and garbage. */
const INSTANCE_SHARE = 1 / 8;
/** Nothing tells a function when its answer has left, so it keeps its room for as long as that takes at this rate. */
const HANDOVER_BYTES_PER_MS = 200_000;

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
    answer = await jsonInSlices(await score());
    return respond(answer, 'application/json');
  } finally {
    setTimeout(leave, (answer?.length ?? 0) / HANDOVER_BYTES_PER_MS);
  }
}
