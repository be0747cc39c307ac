import type { ExampleSet } from '../../examples.ts';
import type { Arities } from '../ensemble.ts';

/** The features that Spark's trees take as categorical. */
export function aritiesOf({ arities, binaries = [] }: Pick<ExampleSet, 'arities' | 'binaries'>): Arities {
  const all = { ...arities };
  for (const [from, to] of binaries) for (let feature = from; feature < to; feature++) all[feature] = 2;
  return all;
}
