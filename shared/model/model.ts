import type { SourceField } from '../data/formats/source-field.ts';
import type { Profile } from '../data/profile/profile.ts';
import type { SourceOptions } from '../data/source/options.ts';
import type { ScalarType } from '../data/table/column.ts';
import type { Classifier } from '../learners/logistic-regression/classifier.ts';
import type { FittedStage } from '../stages/stage.ts';
import { damaged, decodeDocument, encodeDocument } from '../stored-format.ts';
import type { ClassValue } from '../tasks/classification/classes.ts';
import { oldestFormatOf } from './format-version.ts';
import type { Summary } from './summary.ts';

export const MODEL_FORMAT = { format: 'blobfit-model', formatVersion: 2 };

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
  classifier: Classifier;
  /** IndexToString stages that read the prediction. */
  afterStages: FittedStage[];
  /** Spark's `featuresCol` and its like. */
  columns: Record<'features' | 'label' | 'prediction' | 'probability' | 'rawPrediction', string>;
  classes: ClassValue[];
  /** An index into `classes`. */
  positive: number;
  /** A row that the model can score. */
  example?: Record<string, unknown>;

  // The rest comes from training, and an imported model has none of it.
  /** How to find the true class in a file that has it. */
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
  return encodeDocument({ ...MODEL_FORMAT, formatVersion: oldestFormatOf(model) }, model);
}

export function decodeModel(bytes: Uint8Array, where: string): Model {
  const model = decodeDocument<Model>(MODEL_FORMAT, bytes, where);
  const lists = ['inputs', 'derive', 'stages', 'afterStages', 'classes'] as const;
  const missing = lists.find((key) => !Array.isArray(model[key])) ?? (model.columns ? undefined : 'columns');
  if (missing) throw damaged(where, `it has no ${missing}`);
  if (!isWhole(model.classifier, model.classes.length))
    throw damaged(where, 'its coefficients do not fit together');
  return model;
}

function isWhole(classifier: Partial<Classifier> | undefined, numClasses: number): boolean {
  const { family, numFeatures = 0, features, coefficients, intercepts } = classifier ?? {};
  const margins = family === 'binomial' ? 1 : numClasses;
  const holds = (values: unknown, count: number) =>
    Array.isArray(values) && values.length === count && values.every(Number.isFinite);
  return (
    classifier?.numClasses === numClasses &&
    Array.isArray(features) &&
    features.every((feature) => feature >= 0 && feature < numFeatures) &&
    holds(intercepts, margins) &&
    coefficients?.length === margins &&
    coefficients.every((row) => holds(row, features.length))
  );
}
