import type { TunedParams } from '../../learners/logistic-regression/params.ts';
import type { TrainingRequest } from '../training.ts';

const AUTO_PENALTIES = 11;
const LARGEST_AUTO_PENALTY = 10;

type Request = Required<Pick<TrainingRequest, 'examples' | 'params' | 'tune'>>;

export function isAutomatic({ tune }: Request): boolean {
  return tune.grid === 'auto' || (tune.grid === undefined && tune.threshold === undefined);
}

/** Every candidate, in paths that differ only in regParam. Each runs from the strongest penalty to the weakest. */
export function penaltyPaths(request: Request): TunedParams[][] {
  const { grid } = request.tune;
  const { regParam, ...others } = typeof grid === 'object' ? grid : {};
  const penalties = isAutomatic(request) ? autoPenalties(request) : (regParam ?? [request.params.regParam]);
  let combinations: TunedParams[] = [{}];
  for (const [name, values] of Object.entries(others)) {
    const distinct = [...new Set<unknown>(values)];
    combinations = combinations.flatMap((known) => distinct.map((value) => ({ ...known, [name]: value })));
  }
  const descending = [...new Set(penalties)].sort((a, b) => b - a);
  return combinations.map((combination) =>
    descending.map((penalty) => ({ regParam: penalty, ...combination })),
  );
}

/**
 * Five decades in steps of 1, 3, 10. The best penalty falls as 1 ÷ rows, and lies within scikit-learn's C of
 * 0.001 to 100 unless many features are standardized: that magnifies the rare ones, which then need more.
 */
function autoPenalties({ examples, params }: Request): number[] {
  const pressure = Math.max(1000, params.standardization ? 30 * examples.numFeatures : 0);
  const top = Math.round(2 * Math.log10(Math.min(LARGEST_AUTO_PENALTY, pressure / examples.rows)));
  return Array.from({ length: AUTO_PENALTIES }, (_, i) =>
    Number(`${(top - i) % 2 === 0 ? 1 : 3}e${Math.floor((top - i) / 2)}`),
  );
}
