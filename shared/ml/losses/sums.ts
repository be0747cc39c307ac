// The seam between the solver and the data: everything it learns of the rows comes through `addShards`.
import { sum } from '../../sum.ts';
import type { Examples } from '../examples.ts';
import { addScaled } from '../linalg/vectors.ts';
import { addBinomial } from './binomial.ts';
import { addBinomialInWasm, isWorthWasm } from './in-wasm.ts';
import { addMultinomial } from './multinomial.ts';
import type { Query, Sums } from './query.ts';

export function emptySums({ coefficients: { length }, margins, hessian }: Query): Sums {
  return {
    loss: 0,
    gradient: new Float64Array(length),
    curvature: new Float64Array(margins),
    halfHessian: hessian ? new Float64Array(length * length) : undefined,
  };
}

export function addShards(shards: readonly Examples[], { coefficients, margins }: Query, sums: Sums): void {
  const entries = sum(shards.map(({ features }) => features.values.length));
  if (margins === 1 && isWorthWasm(entries, coefficients.length))
    addBinomialInWasm(shards, coefficients, sums);
  else for (const shard of shards) (margins === 1 ? addBinomial : addMultinomial)(shard, coefficients, sums);
}

export function sumShards(shards: readonly Examples[], query: Query): Sums {
  const sums = emptySums(query);
  addShards(shards, query, sums);
  return sums;
}

export function mergeSums([first, ...others]: readonly Sums[]): Sums {
  const sums = {
    loss: first.loss,
    gradient: first.gradient.slice(),
    curvature: first.curvature.slice(),
    halfHessian: first.halfHessian?.slice(),
  };
  for (const other of others) {
    sums.loss += other.loss;
    addScaled(sums.gradient, 1, other.gradient);
    addScaled(sums.curvature, 1, other.curvature);
    if (sums.halfHessian && other.halfHessian) addScaled(sums.halfHessian, 1, other.halfHessian);
  }
  return sums;
}
