import type { Profile } from '../data/profile/profile.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { Failure, Warning } from '../errors.ts';
import type { Classifier } from '../learners/logistic-regression/classifier.ts';
import type { Training } from '../ml/training.ts';
import type { ChartSpec } from '../pipeline/spec/chart-spec.ts';
import type { ClassValue } from '../tasks/classification/classes.ts';
import type { Evaluations } from '../tasks/classification/evaluation.ts';

export interface ReportData {
  name: string;
  /** Absent for a model that is not published. */
  version?: number;
  /** Why the version did not go live when it was published. */
  held?: string;
  /** How it compared with the version that was live then, or why it could not. */
  comparison?: string;
  /** An ISO timestamp. */
  trainedAt?: string;
  /** The label's expression or column. */
  label?: string;
  classes: readonly ClassValue[];
  /** In order, from reading to labelling. The split is shown from the evaluations. */
  steps: readonly StepRows[];
  /** Unreadable rows that the pipeline chose to skip. */
  skipped?: { count: number; examples: readonly Failure[] };
  /** The pipeline's charts draw on both, or on `train` alone where `test` lacks their columns. */
  sample: { train: LabelledSample; test?: LabelledSample };
  profile: Profile;
  evaluations: Evaluations;
  training: ReportedTraining;
  warnings: readonly Warning[];
  /** The strongest first. The report shows a few dozen at most. */
  features: readonly NamedFeature[];
  charts: readonly ChartSpec[];
}

/** Without the lists that grow with the features. */
export interface ReportedTraining extends Omit<Training, 'classifier' | 'featureScales'> {
  classifier: Omit<Classifier, 'features' | 'coefficients'>;
  featuresInUse: number;
}

export function reportedTraining({ classifier, featureScales, ...training }: Training): ReportedTraining {
  const { features, coefficients, ...settings } = classifier;
  return { ...training, classifier: settings, featuresInUse: features.length };
}

export interface StepRows {
  /** `read`, `filter`, `sample`, `derive`, `label`. */
  step: string;
  /** Its expression or settings. */
  detail?: string;
  rowsIn: number;
  rowsOut: number;
}

export interface NamedFeature {
  column: string;
  /** Such as `kind = a` or a word. The column is shown beside a label that does not name it. */
  label: string;
  /** Multinomial: the index of the class whose coefficient this is. */
  class?: number;
  /** As the classifier holds it. Binomial: on the log odds of class 1, whichever class is positive. */
  coefficient: number;
  /** The size of the coefficient times the feature's standard deviation. */
  importance: number;
}
