// Spark's saved feature stages as fitted stages.
import * as z from 'zod';
import { anyDouble, count, listOf, readData, vector } from '../../data/formats/spark-ml/read-data.ts';
import { damagedFolder, type SavedStage, sparkMajor } from '../../data/formats/spark-ml/saved-stage.ts';
import { nameKey } from '../../data/table/column.ts';
import { toJsonNumber } from '../../data/table/stored-vector.ts';
import { quote, UserError } from '../../errors.ts';
import { columnPairs } from '../../stages/params.ts';
import { STAGE_SCHEMAS } from '../../stages/schemas.ts';
import type { FittedStage, StageState, StageType } from '../../stages/stage.ts';

export type Importer = (saved: SavedStage, earlier: readonly FittedStage[]) => Promise<FittedStage>;

const labels = z.array(z.string());
const indexerData = z.union([
  z.object({ labelsArray: z.array(labels) }),
  z.object({ labels }).transform((old) => ({ labelsArray: [old.labels] })),
]);

const categoryMap = z
  .array(z.tuple([anyDouble, count]))
  .transform((entries) => entries.toSorted(([, a], [, b]) => a - b))
  .refine(
    (entries) => entries.every(([, level], at) => level === at),
    'its categories are not numbered from 0',
  )
  .transform((entries) => entries.map(([value]) => toJsonNumber(value)));

export const FEATURE_IMPORTERS: Record<string, Importer> = {
  Bucketizer: async (saved) => fitted('Bucketizer', saved),
  CountVectorizerModel: async (saved) =>
    fitted('CountVectorizer', saved, await readData(saved, z.object({ vocabulary: labels }))),
  HashingTF: async (saved) => fitted('HashingTF', withParams(saved, { spark2Hash: sparkMajor(saved) < 3 })),
  IDFModel: async (saved) => fitted('IDF', saved, await readData(saved, z.object({ idf: vector }))),
  ImputerModel: importImputer,
  IndexToString: async (saved) => fitted('IndexToString', saved),
  MinMaxScalerModel: async (saved) =>
    fitted(
      'MinMaxScaler',
      saved,
      await readData(saved, z.object({ originalMin: vector, originalMax: vector })),
    ),
  NGram: async (saved) => fitted('NGram', saved),
  Normalizer: async (saved) => fitted('Normalizer', saved),
  OneHotEncoder: importOldEncoder,
  OneHotEncoderModel: async (saved) => {
    const state = await readData(saved, z.object({ categorySizes: listOf(count) }));
    return oneForEachColumn(saved, fitted('OneHotEncoder', saved, state), state.categorySizes);
  },
  RegexTokenizer: async (saved) => fitted('RegexTokenizer', saved),
  SQLTransformer: async (saved) => fitted('SQLTransformer', saved),
  StandardScalerModel: async (saved) =>
    fitted('StandardScaler', saved, await readData(saved, z.object({ mean: vector, std: vector }))),
  StopWordsRemover: async (saved) => fitted('StopWordsRemover', saved),
  StringIndexerModel: importIndexer,
  Tokenizer: async (saved) => fitted('Tokenizer', saved),
  VectorAssembler: async (saved) => fitted('VectorAssembler', saved),
  VectorIndexerModel: async (saved) => {
    const shape = z.object({ numFeatures: count, categoryMaps: z.array(z.tuple([count, categoryMap])) });
    const { numFeatures, categoryMaps } = await readData(saved, shape);
    const maps = categoryMaps.map(([feature, values]) => ({ feature, values }));
    return fitted('VectorIndexer', saved, {
      numFeatures,
      categoryMaps: maps.sort((a, b) => a.feature - b.feature),
    });
  },
};

export function withParams(saved: SavedStage, params: object): SavedStage {
  return { ...saved, params: { ...saved.params, ...params } };
}

/** Takes the params that the stage has here too, checked as in a pipeline file. */
export function fitted<Type extends StageType>(type: Type, saved: SavedStage, state?: StageState<Type>) {
  const schema: z.ZodType<object> = STAGE_SCHEMAS[type];
  const isTaken = (name: string) => {
    // These two have defaults that are no choice of the user's.
    if (name === 'handleInvalid') return saved.given.has(name);
    if (name === 'outputCol' && saved.params.outputCols) return false;
    return schema instanceof z.ZodObject && Object.hasOwn(schema.shape, name);
  };
  const result = schema.safeParse(
    Object.fromEntries(Object.entries(saved.params).filter(([name]) => isTaken(name))),
  );
  if (result.success) return { type, params: result.data, state } as unknown as FittedStage<Type>;
  const [{ path, message }] = result.error.issues;
  const what = path.length > 0 ? `its ${String(path[0])}` : 'its parameters';
  throw new UserError(
    'unsupported-stage',
    `${saved.name} (${saved.path}) can't be imported, for ${what}: ${message}`,
  );
}

export async function importIndexer(saved: SavedStage): Promise<FittedStage<'StringIndexer'>> {
  const state = await readData(saved, indexerData);
  return oneForEachColumn(saved, fitted('StringIndexer', saved, state), state.labelsArray);
}

function oneForEachColumn<Stage extends FittedStage<'StringIndexer' | 'OneHotEncoder'>>(
  saved: SavedStage,
  stage: Stage,
  learnt: readonly unknown[],
): Stage {
  if (learnt.length === columnPairs(stage.params).length) return stage;
  throw damagedFolder(saved.path, 'its data is not for the columns that its metadata names');
}

async function importImputer(saved: SavedStage): Promise<FittedStage> {
  const inputs = columnPairs(fitted('Imputer', saved).params).map(({ input }) => input);
  const row = await readData(saved, z.object(Object.fromEntries(inputs.map((name) => [name, anyDouble]))));
  return fitted('Imputer', saved, { surrogates: inputs.map((name) => toJsonNumber(row[name])) });
}

/** Spark 2's encoder learnt nothing: it took its width from the stage that made its input. */
async function importOldEncoder(saved: SavedStage, earlier: readonly FittedStage[]): Promise<FittedStage> {
  const categorySizes = columnPairs(fitted('OneHotEncoder', saved).params).map(({ input }) => {
    const size = indexLabels(earlier, input)?.length ?? bucketCount(earlier, input);
    if (size !== undefined) return size;
    throw new UserError(
      'unsupported-stage',
      `OneHotEncoder (${saved.path}) can't be imported: Spark 2 did not save how many categories ${quote(input)} has. Put a StringIndexer before it, or use OneHotEncoderEstimator.`,
    );
  });
  return fitted('OneHotEncoder', saved, { categorySizes });
}

function placeOf(params: Parameters<typeof columnPairs>[0], name: string): number {
  return columnPairs(params).findIndex(({ output }) => nameKey(output) === nameKey(name));
}

/** What each index stands for, if a StringIndexer made the column. */
export function indexLabels(stages: readonly FittedStage[], name: string): string[] | undefined {
  for (const { type, params, state } of stages.toReversed()) {
    if (type !== 'StringIndexer' || placeOf(params, name) < 0) continue;
    const known = state.labelsArray[placeOf(params, name)];
    return params.handleInvalid === 'keep' ? [...known, '__unknown'] : known;
  }
  return undefined;
}

function bucketCount(stages: readonly FittedStage[], name: string): number | undefined {
  for (const { type, params } of stages.toReversed()) {
    if (type !== 'Bucketizer' || placeOf(params, name) < 0) continue;
    return (params.splits ?? params.splitsArray?.[placeOf(params, name)] ?? []).length - 1;
  }
  return undefined;
}
