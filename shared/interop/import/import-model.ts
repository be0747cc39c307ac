import * as z from 'zod';
import { checkShape } from '../../data/formats/spark-ml/read-folder.ts';
import type { SavedStage } from '../../data/formats/spark-ml/saved-stage.ts';
import { unquoteName } from '../../data/sql/quote.ts';
import { nameKey } from '../../data/table/column.ts';
import { quote, UserError, type Warning } from '../../errors.ts';
import { columnsNamedBy } from '../../learners/columns.ts';
import { isLearner, LEARNERS } from '../../learners/registry.ts';
import type { Model } from '../../model/model.ts';
import { Predictor } from '../../model/predictor.ts';
import { describeFeatures } from '../../stages/features.ts';
import { Lineage } from '../../stages/lineage.ts';
import type { FittedStage } from '../../stages/stage.ts';
import type { Columns } from '../../tasks/prediction.ts';
import { taskOf } from '../../tasks/registry.ts';
import type { Task } from '../../tasks/task.ts';
import { type DeclaredInput, typesOption } from './declared-types.ts';
import { FEATURE_IMPORTERS, fitted, indexLabels, withParams } from './feature-stages.ts';
import { checkFolderOrder, ORDER_ADVICE } from './folder-order.ts';
import { importFormula, importInteraction } from './formula.ts';
import { assumptionWarnings, exampleFor, inferInputs } from './inputs.ts';
import { importLearner, LEARNER_TYPES } from './learner-stages.ts';
import { withPlainNames } from './plain-names.ts';
import { sizeVectors } from './vector-sizes.ts';

type StagesImporter = (saved: SavedStage, earlier: FittedStage[]) => Promise<FittedStage | FittedStage[]>;

const IMPORTERS = new Map<string, StagesImporter>([
  ...Object.entries(FEATURE_IMPORTERS),
  ['Interaction', importInteraction],
  ['RFormulaModel', importFormula],
  // Only tells a size, which matters for an input.
  ['VectorSizeHint', async () => []],
]);

const SUPPORTED = [...IMPORTERS.keys(), ...LEARNER_TYPES.keys()].sort();

export interface ImportOptions {
  name: string;
  /** The types of raw columns, where they are not to be inferred. */
  types?: DeclaredInput[];
  /** Those that MLflow recorded. They settle only what the stages leave open. */
  signature?: DeclaredInput[];
}

export async function importSparkModel(
  saved: readonly SavedStage[],
  { name, types = [], signature = [] }: ImportOptions,
): Promise<{ model: Model; warnings: Warning[] }> {
  checkSupported(saved);
  const { first, last, type, state, scoresPerRow } = await importLearner(saved);
  const stages: FittedStage[] = [];
  const folders: string[] = [];
  for (const stage of saved.slice(0, first)) {
    for (const imported of [(await IMPORTERS.get(stage.name)?.(stage, stages)) ?? []].flat()) {
      stages.push(withPlainNames(imported));
      folders.push(stage.root);
    }
  }
  const task = taskOf(LEARNERS[type]);
  const columns: Columns = {
    ...columnsOf(saved[last], task),
    features: columnsOf(saved[first], task).features,
  };
  const target = (await task.interop()).importTarget(scoresPerRow, indexLabels(stages, columns.label));
  const afterStages = saved
    .slice(last + 1)
    .map((stage) => importAfterStage(stage, saved[last], columns.prediction, task.labelNames(target)));
  const features = { name: columns.features, type: 'vector' as const, size: state.numFeatures };
  const recorded = [...saved.flatMap(hintedVector), ...signature];
  const inputs = sizeVectors(
    stages,
    inferInputs(stages, features, { declared: types, recorded }, columns.offset),
    types,
  );
  const model: Model = {
    name,
    version: 1,
    createdAt: new Date().toISOString(),
    inputs: inputs.map(({ uses, isAssumed, ...field }) => field),
    derive: [],
    stages,
    learner: { type, state },
    afterStages,
    columns,
    target,
  };
  const isJoined = folders.some((folder) => folder !== saved[first].root);
  const warnings = isJoined ? checkFolderOrder(model, folders) : [];
  checkFeatures(model);
  model.example = exampleFor(inputs, new Predictor(model));
  return { model, warnings: [...warnings, ...assumptionWarnings(inputs), ...droppedRowWarnings(stages)] };
}

function hintedVector({ name, params: { inputCol, size } }: SavedStage): DeclaredInput[] {
  if (name !== 'VectorSizeHint' || typeof inputCol !== 'string' || typeof size !== 'number') return [];
  return [{ name: unquoteName(inputCol), type: 'vector', size }];
}

function columnsOf({ params, path }: SavedStage, task: Task): Columns {
  const named = checkShape(z.record(z.string(), z.string()), columnsNamedBy(params, task), path);
  return Object.fromEntries(Object.entries(named).map(([key, name]) => [key, unquoteName(name)])) as Columns;
}

function checkSupported(saved: readonly SavedStage[]): void {
  const unfitted = saved.find(
    ({ name }) => !IMPORTERS.has(name) && (SUPPORTED.includes(`${name}Model`) || isLearner(name)),
  );
  if (unfitted) {
    const message = `${unfitted.path} is a ${unfitted.name} that has not been fitted. Save what its fit returns.`;
    throw new UserError('not-fitted', message);
  }
  const unsupported = saved.filter(({ name }) => !SUPPORTED.includes(name));
  if (unsupported.length > 0) {
    throw new UserError(
      'unsupported-stage',
      `The model has stages that blobfit can't run: ${unsupported.map(({ name, path }) => `${name} (${path})`).join(', ')}. ` +
        `Fit it without them. These are supported: ${SUPPORTED.join(', ')}.`,
    );
  }
}

function importAfterStage(
  saved: SavedStage,
  learner: SavedStage,
  prediction: string,
  labelNames: string[],
): FittedStage {
  if (saved.name === 'IndexToString') {
    const { labels, inputCol } = fitted('IndexToString', saved).params;
    const labelled = labels?.length ? saved : withParams(saved, { labels: labelNames });
    if (nameKey(inputCol) === nameKey(prediction)) return fitted('IndexToString', labelled);
  }
  const isApart = saved.root !== learner.root;
  throw new UserError(
    isApart ? 'wrong-order' : 'unsupported-stage',
    `${saved.name} (${saved.path}) comes after the learner, where only an IndexToString of ${quote(prediction)} can run. ${isApart ? ORDER_ADVICE : 'Save the model without it.'}`,
  );
}

function checkFeatures({ stages, inputs, columns, learner: { state } }: Model): void {
  const assumed = `The inputs were taken as ${typesOption(inputs)}; correct any that is wrong. One that holds vectors has the type vector, or vector(size) if there are several.`;
  try {
    const { size } = describeFeatures(stages, inputs, columns.features);
    if (size === state.numFeatures) return;
    throw new UserError(
      'wrong-size',
      `The stages make ${size} features, but the learner takes ${state.numFeatures}.`,
    );
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.code, `${error.message} ${assumed}`, error.location);
  }
}

function droppedRowWarnings(stages: readonly FittedStage[]): Warning[] {
  const types = new Set(new Lineage([], stages).filters().map(({ type }) => type));
  if (types.size === 0) return [];
  const message = `In Spark, ${[...types].join(' and ')} would drop some rows (by WHERE or handleInvalid: skip). Here every row is answered: an unseen category has no effect of its own, and a missing number is an error.`;
  return [{ code: 'rows-not-dropped', message }];
}
