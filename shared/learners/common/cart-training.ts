// The training that Spark's decision trees, random forests and gradient-boosted trees share.
import type { Path } from '../../ml/trainer.ts';
import type { Fitted, Grid } from '../../ml/training.ts';
import { aritiesOf } from '../../ml/trees/cart/categories.ts';
import { forestGrower } from '../../ml/trees/cart/forest.ts';
import { type Grow, type Growth, NOTHING_GROWN } from '../../ml/trees/cart/growth.ts';
import { featureImportances } from '../../ml/trees/cart/importances.ts';
import { type CartFit, foldRows, heldBytes, type Loaded, loadRows } from '../../ml/trees/cart/load.ts';
import { forestInRounds } from '../../ml/trees/cart/rounds.ts';
import { TREE_PARTS, withHelpers } from '../../ml/trees/crew.ts';
import type { Tree } from '../../ml/trees/ensemble.ts';
import { describeSampling, type Sampling } from '../../ml/trees/rounds/batch-booster.ts';
import { combinations } from '../../ml/tuning/grid.ts';
import { sum } from '../../sum.ts';
import { count } from '../../words.ts';
import type { Facts, Importance, LearnerTraining } from '../learner.ts';
import { type CartParams, check, decisionRule, settingsOf, type TreeFit, weigh } from './cart-fit.ts';
import type { TreeClassifier } from './cart-scores.ts';

export interface CartDetails {
  importances: Importance[];
  /** Where it was boosted in rounds. */
  sampling?: Sampling;
}

/** What sets one kind of ensemble apart. */
export interface CartKind<Params> {
  /** The parameter that counts the trees. Without one there is a single tree. */
  sizeParam?: keyof Params & string;
  /** What `tune: { grid: auto }` tries. */
  autoGrid: Grid;
  againstOverfitting: string;
  /** How a grown tree is stored, where not as it is. */
  stored?(tree: Tree, params: Params): Tree;
  /** Without this, each tree is fitted to the labels. */
  boosting?: { grower(loaded: Loaded, fit: TreeFit<Params>): Grow; objective(params: Params): string };
}

/** A move takes about this many entries through a tree: some tenths of a second. */
const MOVE_ENTRIES = 200_000_000;
const MOVE_TREES = 8;
/** Those that the report leaves out. */
const UNREPORTED = /^(?!weight).*Col$|^(maxMemoryInMB|cacheNodeIds|checkpointInterval|validationTol)$/;

export const cartFitOf = (fit: TreeFit): CartFit => ({
  key: fit.key,
  examples: fit.examples,
  settings: settingsOf(fit),
  weigh: (shard) => weigh(shard, fit),
});

const sizeOf = <Params>({ sizeParam }: CartKind<Params>, params: Params) =>
  sizeParam ? Number(params[sizeParam]) : 1;

export function cartTraining<Params extends CartParams>(
  kind: CartKind<Params>,
): LearnerTraining<Params, TreeClassifier, CartDetails> {
  const { sizeParam, boosting } = kind;
  const growerOf = (loaded: Loaded, fit: TreeFit<Params>) =>
    boosting?.grower(loaded, fit) ?? forestGrower(loaded, settingsOf(fit), fit.examples.labels);

  return {
    check,
    weigh,
    parts: TREE_PARTS,
    heldBytes: (fit) => heldBytes(fit.examples, settingsOf(fit)),

    async inMemory(fit, context) {
      const loaded = await loadRows(cartFitOf(fit), context);
      const [grow, total] = [growerOf(loaded, fit), sizeOf(kind, fit.params)];
      const treesPerMove = Math.min(MOVE_TREES, Math.ceil(MOVE_ENTRIES / fit.examples.entries));
      return {
        start: () => NOTHING_GROWN,
        async move(growth: Growth) {
          await context.progress({ unit: 'trees', done: growth.trees.length, total });
          const until = Math.min(total, growth.trees.length + treesPerMove);
          const work = () => growUntil(grow, growth, until);
          // Threads would each sum a part of the rows.
          return loaded.survey.addsInOrder ? work() : withHelpers(loaded.table, context, work);
        },
        result(growth: Growth) {
          if (growth.trees.length < total) return undefined;
          return fittedOf(kind, fit, growth);
        },
        close: () => loaded.table.release(),
      };
    },

    inRounds: (fit, plan, context) =>
      forestInRounds(cartFitOf(fit), sizeOf(kind, fit.params), plan, context, (growth) =>
        fittedOf(kind, fit, growth),
      ),

    /** Candidates that differ only in their number of trees share the first ones. */
    paths(_, given) {
      const grid = given === 'auto' ? kind.autoGrid : given;
      if (!sizeParam || !grid[sizeParam]) return combinations(grid).map((candidate) => [candidate]);
      const { [sizeParam]: sizes, ...others } = grid;
      const ascending = [...new Set(sizes.map(Number))].sort((a, b) => a - b);
      return combinations(others).map((rest) => ascending.map((size) => ({ ...rest, [sizeParam]: size })));
    },

    alongPath(whole, candidates, shards): Path<Growth, TreeClassifier> | undefined {
      const fits = candidates.map((params) => ({ ...whole, params }));
      const loaded = foldRows(cartFitOf(fits[0]), shards);
      if (!loaded) return undefined;
      const grow = growerOf(loaded, fits[0]);
      return {
        start: (_, previous = NOTHING_GROWN) => previous,
        move: grow,
        result(growth, candidate) {
          if (growth.trees.length < sizeOf(kind, candidates[candidate])) return undefined;
          return fittedOf(kind, fits[candidate], growth).state;
        },
        close: () => loaded.table.release(),
      };
    },

    importances: ({ details }, most) => details.importances.slice(0, most),
    sumsByColumn: true,
    describe: ({ state, params, details, objective }) => ({
      objective: boosting?.objective(params) ?? `The leaves' mean ${params.impurity} impurity.`,
      fit: {
        Trees: count(state.trees.length),
        Leaves: count(sum(state.trees.map(({ covers }) => covers.length))),
        Objective: objective.toPrecision(7),
        Sampling: details.sampling && describeSampling(details.sampling),
        'Features in use': `${count(details.importances.length)} of ${count(state.numFeatures)}`,
      },
      params: Object.fromEntries(Object.entries(params).filter(([key]) => !UNREPORTED.test(key))) as Facts,
    }),
    warnings({ details, params }) {
      if (details.importances.length > 0 || params.maxDepth === 0) return [];
      const pruned = params.pruneTree
        ? ' Where one class outweighs the others everywhere, set classWeight: balanced or pruneTree: false.'
        : '';
      const message = `No tree has a split, so every row gets the same prediction. Check the features, and any minInstancesPerNode, minWeightFractionPerNode or minInfoGain.${pruned}`;
      return [{ code: 'no-splits', message }];
    },
    againstOverfitting: () => kind.againstOverfitting,
  };
}

function growUntil(grow: Grow, start: Growth, trees: number): Growth {
  let growth = start;
  while (growth.trees.length < trees) growth = grow(growth);
  return growth;
}

export function fittedOf<Params extends CartParams>(
  kind: CartKind<Params>,
  fit: TreeFit<Params>,
  growth: Growth,
): Fitted<TreeClassifier, CartDetails> {
  const [{ numFeatures }, arities] = [fit.examples, aritiesOf(fit.examples)];
  const { losses } = growth;
  const trees = growth.trees.map((tree) => kind.stored?.(tree, fit.params) ?? tree);
  const categorical = trees.flatMap(({ features, tests }) =>
    features.filter((_, at) => Array.isArray(tests[at])),
  );
  return {
    state: {
      numFeatures,
      arities: Object.fromEntries(categorical.map((feature) => [feature, arities[feature]])),
      intercepts: Array(Math.max(1, settingsOf(fit).classes)).fill(0),
      trees,
      ...decisionRule(fit),
    },
    details: { importances: featureImportances(growth, { isPerTree: !kind.boosting }) },
    objective: kind.boosting ? losses[losses.length - 1] : sum(losses) / losses.length,
    iterations: trees.length,
    converged: true,
    objectiveHistory: kind.boosting ? losses : [],
  };
}
