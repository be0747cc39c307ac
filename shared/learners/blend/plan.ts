// Which boosted candidates are tried, and for how long. It all follows from counts, so that the same data gives the
// same model on any machine.

import type { Sizing } from '../../engine/flow/context.ts';
import type { SelectionFit, SelectionPlan } from '../../ml/selector.ts';
import { heldBytes } from '../../ml/shards.ts';
import { BOOSTING_DEFAULTS, type BoostingParams } from '../../ml/trees/boosting-params.ts';
import { count } from '../../words.ts';
import { LEAF_BYTES, MODEL_LIMITS } from './size.ts';

interface Shape {
  name: string;
  numLeaves: number;
  extraTrees?: boolean;
  /** It boosts from the linear model's margins, and so includes that model. */
  isOnLinear?: boolean;
}

/** They err in different ways, which is what a blend gains from. Where not all can be afforded, the first are tried. */
const SHAPES: Shape[] = [
  { name: 'Boosted trees', numLeaves: 31 },
  { name: 'Small boosted trees on the linear model', numLeaves: 6, isOnLinear: true },
  { name: 'Boosted trees with random thresholds', numLeaves: 31, extraTrees: true },
];

const SETTINGS = {
  baggingFraction: 0.8,
  baggingFreq: 1,
  lambdaL2: 1,
  earlyStoppingRound: 25,
};
/** A tree that saw fewer features could not find how they interact. */
const FEATURES_OF_TREE = { share: 0.7, fewest: 4 };
const LEARNING_RATE = { usual: 0.08, most: 0.3 };
const FEWEST_ITERATIONS = 20;
/** With fewer, a fold can't tell when to stop. */
const FEWEST_ROWS = 100;

/** Beyond any of these, candidates are compared on a sample. */
const MOST = { rows: 100_000, values: 4_000_000, margins: 2_000_000, shareOfMemory: 1 / 4 };
const FEWEST_SAMPLE_ROWS = 1000;
/** Of a sample, only as many folds are tried as hold out this many rows. */
const AMPLE_HELD_OUT_ROWS = 10_000;

/** Work is counted in additions to a histogram, which take about a nanosecond each. */
const WORK = { ofRow: 30, ofBin: 4, ofLeaf: 2000 };
/** What all trials together may do. */
const BUDGET = { least: 6e9, perRow: 4e5, fewestShares: 15 };

export interface Boosted extends Pick<Shape, 'name' | 'isOnLinear'> {
  params: BoostingParams;
}

/** Its trials go candidate by candidate, the linear model first, and fold by fold. */
export interface BlendPlan extends SelectionPlan {
  folds: number;
  boosted: Boosted[];
  /** Where no trees are tried. */
  whyNot?: string;
}

export const marginsFor = ({ strata }: { strata: readonly number[] }) =>
  strata.length > 2 ? strata.length : 1;

export function planBlend(fit: SelectionFit, sizing: Sizing): BlendPlan {
  const none = (whyNot: string) => ({ waves: [], folds: 0, boosted: [], whyNot });
  if (fit.examples.rows < FEWEST_ROWS) return none(`they need ${count(FEWEST_ROWS)} training rows`);
  const rows = Math.min(fit.examples.rows, affordableRows(fit, sizing));
  const isSample = rows < fit.examples.rows;
  const all = fit.tune.folds;
  const folds = isSample ? Math.min(all, Math.ceil((AMPLE_HELD_OUT_ROWS * all) / rows)) : all;

  // A sample's winner is trained again as a learner of its own, which can't start from the linear model.
  for (
    const shapes = SHAPES.filter(({ isOnLinear }) => !(isSample && isOnLinear));
    shapes.length > 0;
    shapes.pop()
  ) {
    const shares = isSample ? Math.max(BUDGET.fewestShares, shapes.length * folds) : shapes.length * folds;
    const work = (BUDGET.least + BUDGET.perRow * rows) / shares;
    const boosted = shapes
      .map(({ name, isOnLinear, ...shape }) => ({
        ...{ name, isOnLinear },
        params: paramsFor(shape, fit, { rows, work, shareOfModel: 1 / shapes.length }),
      }))
      .sort((a, b) => Number(a.isOnLinear ?? false) - Number(b.isOnLinear ?? false));
    if (boosted.some(({ params }) => params.numIterations < FEWEST_ITERATIONS)) continue;
    const later = boosted.filter(({ isOnLinear }) => isOnLinear).length;
    const waves = [1 + boosted.length - later, later].map((candidates) => candidates * folds).filter(Boolean);
    return { waves, folds, boosted, sampleRows: isSample ? rows : undefined };
  }
  return none('there are too many classes or features for enough of them');
}

function affordableRows({ examples, sets }: SelectionFit, { memoryBytes }: Sizing): number {
  const rows = Math.min(
    MOST.rows,
    MOST.margins / marginsFor(examples),
    (examples.rows * MOST.values) / sets.others.entries,
    (examples.rows * MOST.shareOfMemory * memoryBytes) / heldBytes(examples),
  );
  return Math.max(FEWEST_SAMPLE_ROWS, Math.floor(rows));
}

const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

function paramsFor(
  { numLeaves, extraTrees = false }: Omit<Shape, 'name'>,
  { sets: { others } }: SelectionFit,
  { rows, work, shareOfModel }: { rows: number; work: number; shareOfModel: number },
): BoostingParams {
  // LightGBM's 255 bins and 20 rows a leaf suit large tables. Small ones get them in proportion to √rows.
  const root = Math.sqrt(rows);
  const maxBin = Math.round(clamp(2 * root, 32, 255));
  const minDataInLeaf = Math.round(clamp(root / 5, 2, 20) / (extraTrees ? 2 : 1));
  const featureFraction = clamp(FEATURES_OF_TREE.fewest / others.numFeatures, FEATURES_OF_TREE.share, 1);

  const leaves = Math.min(numLeaves, rows / minDataInLeaf);
  const [values, arities] = [others.entries / others.rows, Object.values(others.arities ?? {})];
  const binsOfNumbers = Math.min(
    (others.numFeatures - arities.length) * maxBin,
    others.numFeatures + values * rows,
  );
  const bins = arities.reduce((total, arity) => total + Math.min(arity, maxBin), binsOfNumbers);
  // Of two siblings only the smaller is summed.
  const passes = 1 + Math.log2(leaves) / 2;
  const workOfTree =
    rows * (WORK.ofRow + passes * SETTINGS.baggingFraction * featureFraction * values) +
    leaves * (WORK.ofLeaf + 2 * WORK.ofBin * featureFraction * bins);
  const trees = Math.min(
    work / workOfTree,
    shareOfModel * MODEL_LIMITS.trees,
    (shareOfModel * MODEL_LIMITS.bytes) / (leaves * LEAF_BYTES),
  );
  const numIterations = Math.floor(trees / marginsFor(others));
  // More rows bear a longer way of boosting. Where the iterations would not cover it, the steps grow.
  const learningRate = clamp(root / 4 / numIterations, LEARNING_RATE.usual, LEARNING_RATE.most);
  return {
    ...BOOSTING_DEFAULTS,
    ...SETTINGS,
    ...{ numLeaves, extraTrees, maxBin, minDataInLeaf, featureFraction, numIterations },
    minDataPerGroup: minDataInLeaf,
    learningRate: Number(learningRate.toFixed(2)),
  };
}
