// A row's draw picks its fold, so every candidate meets the same folds, whatever its features.

import { DRAW_RANGE, mix } from '../../data/prepare/draw.ts';
import { foldOf } from '../sample.ts';
import type { TuneOptions } from '../training.ts';

export const DEFAULT_FOLDS = 5;

/** Tells the rows of one fold by their draws. With `trainRatio`, the only fold is the rest. */
export function heldOutBy({ folds, trainRatio, seed }: TuneOptions, fold: number): (draw: number) => boolean {
  // Samples read the high end of a draw too, so it is hashed again.
  const salt = mix(mix(seed ?? 0) + Math.floor((seed ?? 0) / DRAW_RANGE));
  const redrawn = (draw: number) => mix(draw ^ salt) >>> 0;
  if (trainRatio !== undefined) return (draw) => redrawn(draw) >= trainRatio * DRAW_RANGE;
  return (draw) => foldOf(seed === undefined ? draw : redrawn(draw), folds) === fold;
}
