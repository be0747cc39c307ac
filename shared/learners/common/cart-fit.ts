// How the parameters of Spark's tree learners apply to a given label and features.
import { UserError } from '../../errors.ts';
import type { Examples } from '../../ml/examples.ts';
import { balanced } from '../../ml/shards.ts';
import type { Fit, TuneOptions } from '../../ml/training.ts';
import type { CartSettings } from '../../ml/trees/cart/settings.ts';
import type { Classes } from '../../tasks/classification/target.ts';
import type { Target } from '../../tasks/prediction.ts';
import { count } from '../../words.ts';
import type { ClassifierParams, TreeParams } from './cart-params.ts';
import { checkClasses } from './check-classes.ts';

/** What any of the six may have. */
export interface CartParams extends TreeParams, Partial<ClassifierParams> {
  impurity: CartSettings['impurity'];
  pruneTree?: boolean;
  numTrees?: number;
  bootstrap?: boolean;
  subsamplingRate?: number;
  featureSubsetStrategy?: string | number;
}

export type TreeFit<Params = CartParams> = Fit<Params, Target>;

const isClasses = (target: Target): target is Classes => target.task === 'classification';

export function settingsOf({ examples, params }: TreeFit): CartSettings {
  const { impurity, maxDepth, maxBins, minInstancesPerNode, minWeightFractionPerNode, minInfoGain } = params;
  const { pruneTree = true, numTrees = 1, bootstrap = false, subsamplingRate = 1, seed = 0 } = params;
  const classes = impurity === 'variance' ? 0 : examples.strata.length;
  const strategy = String(params.featureSubsetStrategy ?? 'all').toLowerCase();
  const ofForest = classes > 0 ? 'sqrt' : 'onethird';
  const automatic = numTrees === 1 ? 'all' : ofForest;
  return {
    ...{ classes, impurity, maxDepth, maxBins, minInstancesPerNode, minWeightFractionPerNode, minInfoGain },
    ...{ pruneTree, bootstrap, subsamplingRate, seed },
    featureSubsetStrategy: strategy === 'auto' ? automatic : strategy,
  };
}

export function weigh(shard: Examples, { examples, params }: TreeFit): Examples {
  return params.classWeight === 'balanced' ? balanced(shard, examples) : shard;
}

/** A pipeline's `threshold` speaks of the positive class, which must lie strictly above it. */
export function decisionRule({ params: { threshold, thresholds }, target }: TreeFit): {
  thresholds?: number[];
} {
  if (threshold === undefined || !isClasses(target)) return thresholds ? { thresholds } : {};
  // The first class wins a tie. Where that is the positive one, the bar drops by the last bit.
  const bar = target.positive === 1 ? threshold : (1 - threshold) * (1 - Number.EPSILON);
  return { thresholds: [1 - bar, bar] };
}

export function refuse(message: string): never {
  throw new UserError('bad-parameter', message);
}

/** Faults that show only once the data is known. The pipeline schema finds the others. */
export function check(fit: TreeFit, tune?: TuneOptions): void {
  const tried = <Key extends keyof CartParams>(key: Key) =>
    ((typeof tune?.grid === 'object' && tune.grid[key]) || [fit.params[key]]) as CartParams[Key][];
  const most = Object.values(fit.examples.arities ?? {}).reduce((a, b) => Math.max(a, b), 0);
  const maxBins = Math.min(...tried('maxBins'));
  if (most > maxBins)
    refuse(
      `A feature has ${count(most)} categories, but maxBins is ${maxBins}, and each needs a bin. Raise maxBins to ${most} or more, or put that feature through OneHotEncoder.`,
    );
  const { target, params } = fit;
  if (!isClasses(target)) return;
  const [threshold] = tried('threshold');
  for (const thresholds of tried('thresholds'))
    checkClasses({ ...fit, target, params: { ...params, threshold, thresholds } }, tune);
}
