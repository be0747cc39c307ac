// What the steps of an instance reserve of its memory, in terms of BLOBFIT_MEMORY_MB.
import type { Sizing } from '../../engine/flow/context.ts';
import { MIB } from '../../limits.ts';
import { stepShownFor } from './operations.ts';

/** Less would make steps wait, and fetch small values again, to save what Node itself takes many times over. */
const LEAST_STEP_BYTES = 32 * MIB;
/** A shard and its copies, or a merge of summaries. */
const USUAL_SHARE = 1 / 2;

/** The steps that take on as much as the setting allows. */
export const SHARES: Readonly<Record<string, number>> = {
  'learn.fit': 1,
  'learn.advance': 1,
  // With a copy of its held-out fold.
  'learn.tune.trial': 1.5,
  'learn.select.trial': 1,
  'learn.select.choose': 1,
  'evaluate.whole': 1,
  'evaluate.finish': 1,
  'evaluate.part': 1,
};

const stepBytes = ({ memoryBytes }: Sizing) => Math.max(LEAST_STEP_BYTES, memoryBytes);

/** For all steps and the cache together. */
export function budgetBytes(sizing: Sizing): number {
  return 2 * stepBytes(sizing);
}

/** Bookkeeping reserves nothing, so it never waits, and may itself run other steps. */
export function reservedBytes(step: string, sizing: Sizing): number {
  return stepShownFor(step) ? Math.ceil((SHARES[step] ?? USUAL_SHARE) * stepBytes(sizing)) : 0;
}
