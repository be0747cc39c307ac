import type { Profile } from '../data/profile/profile.ts';
import type { ScalarColumn } from '../data/table/column.ts';
import type { Failure, Warning } from '../errors.ts';
import type { FeatureResults, NamedFeature, TrainingFacts } from '../learners/learner.ts';
import type { Training } from '../ml/training.ts';
import type { ChartSpec } from '../pipeline/spec/chart-spec.ts';

export interface ReportData extends FeatureResults {
  name: string;
  /** Absent for a model that is not published. */
  version?: number;
  /** Why the version did not go live when it was published. */
  held?: string;
  /** How it compared with the version that was live then, or why it could not. */
  comparison?: string;
  /** An ISO timestamp. */
  trainedAt?: string;
  /** Its name in the registry. */
  learner: string;
  /** In order, from reading to labelling. The split is shown from the evaluations. */
  steps: readonly StepRows[];
  /** Unreadable rows that the pipeline chose to skip. */
  skipped?: { count: number; examples: readonly Failure[] };

  profile: Profile;

  training: ReportedTraining;
  warnings: readonly Warning[];
  notices?: readonly Warning[];
  /** The strongest first. The report shows a few dozen at most. */
  features: readonly NamedFeature[];
  dependence?: readonly Dependence[];
  charts: readonly ChartSpec[];
}

/** The partial dependence of the task's `response` on one column. */
export interface Dependence {
  column: string;
  /** Those that were tried: numbers ascending, and text by frequency. */
  values: ScalarColumn;
  /** For each value, the mean of each of a row's responses. */
  means: number[][];
  asCategories: boolean;
}

export type ReportedTraining = TrainingFacts &
  Pick<Training, 'objectiveHistory' | 'rounds' | 'tuning' | 'selection'>;

export interface StepRows {
  /** `read`, `filter`, `sample`, `derive`, `label`. */
  step: string;
  /** Its expression or settings. */
  detail?: string;
  rowsIn: number;
  rowsOut: number;
}
