import type { Examples, FeatureRows } from '../examples.ts';
import type { RowCurvature } from '../losses/loss.ts';
import type { Problem } from './problem.ts';
import { toDataScale } from './space.ts';

/** A localized shard's rows with their curvature at one point, which together are its share of the Hessian. */
export interface CurvedRows extends RowCurvature {
  features: FeatureRows;
}

export function curvedRows(
  { space, objective: { loss } }: Problem,
  shards: readonly Examples[],
  point: Float64Array,
): CurvedRows[] {
  const coefficients = toDataScale(space, point);
  return shards.map((shard) => {
    if (!loss.curvature) throw new Error('The loss has no curvature by rows');
    return { features: shard.features, ...loss.curvature(shard, coefficients) };
  });
}
