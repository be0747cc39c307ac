import type { Ref } from '../engine/flow/work-store.ts';
import type { Reviewed } from './review.ts';

export interface Variants {
  reviewed: Ref<Reviewed>;
  shards: number;
  count: number;
  parallelism: number;
  /** Where some variant's features don't fit in memory, all are compared on one sample of about this many rows. */
  sampleRows?: number;
}

export type VariantRequest = Variants & { index: number };

/** Scratch values of one try of a variant go under longer names than this. */
export const tryKey = ({ index, sampleRows }: VariantRequest) =>
  `variants/${index}/rows-${sampleRows ?? 'all'}`;
