// The parameters that Spark's decision trees, random forests and gradient-boosted trees share.
import type * as Zod from 'zod';
import type { ParamKit } from '../../stages/param-kit.ts';

/** Spark's own limit. */
const MAX_DEPTH = 30;
const SUBSET_STRATEGIES = ['auto', 'all', 'onethird', 'sqrt', 'log2'];

export type Parsed<Shape extends (kit: ParamKit) => Zod.ZodRawShape> = Zod.output<
  Zod.ZodObject<ReturnType<Shape>>
>;

/** One of Spark's columns that is not written here. It may be empty, which is how Spark turns it off. */
export const refusedColumn = ({ z }: ParamKit, advice: string) => z.literal('', advice).optional();

export function treeParams(kit: ParamKit) {
  const { z, columnName } = kit;
  return {
    featuresCol: columnName.default('features'),
    labelCol: columnName.default('label'),
    weightCol: columnName.optional(),
    predictionCol: columnName.default('prediction'),
    maxDepth: z.int().min(0).max(MAX_DEPTH).default(5),
    maxBins: z.int().min(2).default(32),
    minInstancesPerNode: z.int().min(1).default(1),
    minWeightFractionPerNode: z.number().min(0).lt(0.5).default(0),
    minInfoGain: z.number().min(0).default(0),
    seed: z.number().multipleOf(1).optional(),
    leafCol: refusedColumn(
      kit,
      "a row's leaves are not given out. Remove leafCol, or export the model to Spark and set it there",
    ),
    // Spark's performance settings. They change nothing here.
    maxMemoryInMB: z.int().min(0).optional(),
    cacheNodeIds: z.boolean().optional(),
    checkpointInterval: z.int().min(-1).optional(),
  };
}

export function classifierParams({ z, columnName }: ParamKit) {
  return {
    probabilityCol: columnName.default('probability'),
    rawPredictionCol: columnName.default('rawPrediction'),
    /** One for each class, in order. */
    thresholds: z
      .array(z.number().min(0))
      .min(2)
      .refine((all) => all.indexOf(0) === all.lastIndexOf(0), 'At most one of the thresholds may be 0.')
      .optional(),
    // Not Spark's, but as LogisticRegression has them here.
    threshold: z.number().min(0).max(1).optional(),
    classWeight: z.enum(['none', 'balanced']).default('none'),
  };
}

export const classImpurityParams = ({ z }: ParamKit) => ({
  impurity: z.enum(['gini', 'entropy']).default('gini'),
  pruneTree: z.boolean().default(true),
});

export const varianceParams = ({ z }: ParamKit) => ({ impurity: z.enum(['variance']).default('variance') });

export function samplingParams({ z }: ParamKit, featureSubsetStrategy: string) {
  const isStrategy = (given: string | number) =>
    SUBSET_STRATEGIES.includes(String(given).toLowerCase()) ||
    (Number(given) > 0 && (Number(given) <= 1 || /^\d+$/.test(String(given))));
  return {
    subsamplingRate: z.number().positive().max(1).default(1),
    featureSubsetStrategy: z
      .union([z.string(), z.number()])
      .refine(isStrategy, `expected ${SUBSET_STRATEGIES.join(', ')}, a share of the features or their number`)
      // YAML reads 1.0 as 1, and Spark tells them apart.
      .refine((given) => given !== 1, 'write "1" in quotes for one feature, or all for all of them')
      .default(featureSubsetStrategy),
  };
}

export type TreeParams = Parsed<typeof treeParams>;
export type ClassifierParams = Parsed<typeof classifierParams>;
