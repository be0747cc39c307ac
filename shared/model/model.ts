import type { SourceField } from '../data/formats/source-field.ts';
import type { Profile } from '../data/profile/profile.ts';
import type { SourceOptions } from '../data/source/options.ts';
import type { ScalarType } from '../data/table/column.ts';
import { quote, UserError } from '../errors.ts';
import type { FittedLearner } from '../learners/learner.ts';
import { isLearner, LEARNERS } from '../learners/registry.ts';
import type { FittedStage } from '../stages/stage.ts';
import { damaged, decodeDocument, encodeDocument } from '../stored-format.ts';
import type { Columns, Target } from '../tasks/prediction.ts';
import { TASKS } from '../tasks/registry.ts';
import { fromFlatLayout, toFlatLayout } from './flat-layout.ts';
import { oldestFormatOf } from './format-version.ts';
import type { Summary } from './summary.ts';

export const MODEL_FORMAT = { format: 'blobfit-model', formatVersion: 3 };

export interface DerivedColumn {
  name: string;
  type: ScalarType;
  /** Spark SQL. */
  expression: string;
}

/** Raw columns, and the columns to derive from them in order. */
export interface Derivation {
  inputs: SourceField[];
  derive: DerivedColumn[];
}

/** `model.json`: everything between a request's raw columns and its prediction. */
export interface Model extends Derivation {
  name: string;
  version: number;
  createdAt: string;
  stages: FittedStage[];
  learner: FittedLearner;
  /** IndexToString stages that read the prediction. */
  afterStages: FittedStage[];
  columns: Columns;
  target: Target;
  /** A row that the model can score. */
  example?: Record<string, unknown>;

  // The rest comes from training, and an imported model has none of it.
  /** How to find the label in a file that has it. */
  label?: Derivation & { expression: string };
  summary?: Summary;
  /** Of the inputs in the training rows, to notice drift. */
  profile?: Profile;
  provenance?: Provenance;
}

export interface Provenance {
  /** The pipeline file's text. */
  pipeline: string;
  sourceOptions: SourceOptions;
  /** The split's, where there was one. */
  seed?: number;
  files: { path: string; role: 'train' | 'test'; size: number; etag: string }[];
  tables?: Summary['tables'];
  /** Of the rows' inputs, labels and weights, whatever their files and order. Absent from an earlier release's. */
  rowsDigest?: string;
}

export function encodeModel(model: Model): Uint8Array {
  const flat = toFlatLayout(model);
  return flat
    ? encodeDocument({ ...MODEL_FORMAT, formatVersion: oldestFormatOf(model) }, flat)
    : encodeDocument(MODEL_FORMAT, model);
}

export function decodeModel(bytes: Uint8Array, where: string): Model {
  const model = fromFlatLayout(decodeDocument<Model>(MODEL_FORMAT, bytes, where));
  const { learner, target } = model;
  const lists = ['inputs', 'derive', 'stages', 'afterStages'] as const;
  const missing =
    lists.find((key) => !Array.isArray(model[key])) ??
    (['columns', 'learner', 'target'] as const).find((key) => !model[key]);
  if (missing) throw damaged(where, `it has no ${missing}`);
  if (!isLearner(learner.type)) {
    const message = `${where} holds a ${quote(String(learner.type))} model, which this release does not know. Upgrade blobfit.`;
    throw new UserError('newer-format', message);
  }
  const { task, isWhole } = LEARNERS[learner.type];
  if (target.task !== task || !TASKS[task].isWhole(target))
    throw damaged(where, 'it does not say what it predicts');
  if (!isWhole(learner.state ?? {}, TASKS[task].scoresPerRow(target)))
    throw damaged(where, `the parts of its ${learner.type} do not fit together`);
  return model;
}
