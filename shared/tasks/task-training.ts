// What a task does in training, in batch scoring and at the promotion gate.

import type { LabelStats } from '../data/prepare/label-stats.ts';
import type { Labels } from '../data/prepare/labels.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { ScalarColumn, ScalarType } from '../data/table/column.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Warning } from '../errors.ts';
import type { FeatureRows } from '../ml/examples.ts';
import type { TuneOptions } from '../ml/training.ts';
import type { Criterion } from '../ml/tuning/cross-validation.ts';
import type { FittedStage } from '../stages/stage.ts';
import type { Difference } from './difference.ts';
import type { Evaluation, Evaluations, Metrics } from './metric.ts';
import type { Scores, Target } from './prediction.ts';

export interface TaskTraining<
  Own extends Target = Target,
  OwnScores extends Scores = Scores,
  OwnEvaluation extends Evaluation = Evaluation,
  Inspection = unknown,
> {
  /** Whether a pipeline that names no task has this one, by its label. The default task is not asked. */
  claim?(label: LabelFacts): Claim;
  /** Throws a UserError where nothing can be learnt from these labels. */
  targetOf(label: LabelFacts): Own;
  /** Once the stages are fitted, since one of them may have made the label column. */
  settleTarget?(
    target: Own,
    stages: readonly FittedStage[],
    labelCol: string,
    options: LabelFacts['options'],
  ): Own;
  encode(label: ScalarColumn, target: Own): Labels;
  /** A small whole number for each label, the same for equal ones. */
  labelCodes(labels: Labels): Int32Array;
  /** Whether bins of a number would fit the label better than a straight line in `scale(value)` does. */
  isCurved(column: BinnedColumn, scale: (value: number) => number): boolean;
  /** For automatic stages: the pairs of terms whose product predicts what their sum does not. */
  findInteractions?(terms: readonly AdditiveTerm[], labels: Labels): Interaction[];
  criterion(metric: string, options: TuneOptions['taskOptions'], target: Own): Criterion<OwnScores>;

  /** What partial dependence averages: `scoresPerRow` numbers a row. */
  response(scores: OwnScores): Float64Array;
  evaluator: Evaluator<Own, OwnScores>;
  /** Once the model is fitted: what it stores of its errors, and what the warnings and the report need of them. */
  inspect?(target: Own, samples: ScoredSamples<OwnScores>): { target: Own; inspection: Inspection };
  /** The gravest first. */
  warnings(outcome: TrainingOutcome<Own, OwnEvaluation, Inspection>): Warning[];
  /** Of rows that `encode` left without a label. */
  labelWarnings(label: LabelFacts, target: Own): Warning[];
  /** Follows "the label is". */
  unusableLabel: string;
  comparer: Comparer<Own, OwnScores>;
}

export interface Claim {
  isClaimed: boolean;
  /** Where that is not obvious. Follows "the label". */
  why?: string;
  /** How to choose otherwise, as a sentence. */
  otherwise?: string;
}

export interface LabelFacts {
  /** As the pipeline wrote it. */
  expression: string;
  type: ScalarType;
  /** It is a column with a name such as `store_id`. */
  isNamedAsCode: boolean;
  train: LabelStats;
  test: LabelStats;
  /** The test rows have files of their own. */
  hasTestFiles: boolean;
  /** The pipeline's top-level keys that are the task's. */
  options: Record<string, unknown>;
}

export interface BinnedColumn<Encoded extends Labels = Labels> {
  values: Float64Array;
  labels: Encoded;
  /** Bin `i` holds the values from `edges[i - 1]` to just below `edges[i]`. */
  edges: readonly number[];
}

/** A number, with its bins if it has any, or a category. */
export interface AdditiveTerm {
  values?: Float64Array;
  /** Each row's bin or level, below `size`. */
  groups?: { ids: Int32Array; size: number };
}

/** Of two terms, by their places. */
export interface Interaction {
  number: number;
  other: number;
  /** Where the other is a category: its levels that get a slope of their own. */
  levels?: number[];
}

/** Exact metrics from all rows: a tally of each batch, merged, and then finished. A tally is plain data. */
export interface Evaluator<Own extends Target = Target, OwnScores extends Scores = Scores, Tally = unknown> {
  tally(rows: LabelledScores<OwnScores>, target: Own, context: StepContext): Promise<Tally>;
  merge(parts: readonly Tally[], context: StepContext): Promise<Tally>;
  /** Takes each named set of rows in parts. Values are stored under longer names than `key`. */
  finish(sets: Record<string, Tally[]>, key: string, context: StepContext): Promise<Finish>;
  /** For a `finish` that is too much for one step. */
  inParts?: {
    map(plan: Ref<unknown>, part: number, context: StepContext): Promise<unknown>;
    conclude(plan: Ref<unknown>, parts: unknown[], context: StepContext): Promise<Ref<EvaluationsByName>>;
  };
}

export interface LabelledScores<OwnScores extends Scores = Scores> {
  /** Tells these rows apart from all others that the run tallies: `test/12`. */
  name: string;
  scores: OwnScores;
  /** A row without one is left out. */
  labels: Labels;
}

export interface ScoredSample<OwnScores extends Scores = Scores> {
  /** Which rows of the run's sample these are. */
  rows: Uint32Array;
  labels: Labels;
  features: FeatureRows;
  scores: OwnScores;
}

export interface ScoredSamples<OwnScores extends Scores = Scores> {
  train: ScoredSample<OwnScores>;
  test?: ScoredSample<OwnScores>;
}

/** A set without rows has none. */
export type EvaluationsByName = Partial<Record<string, Evaluation>>;
export type Finish = { evaluations: Ref<EvaluationsByName> } | { plan: Ref<unknown>; parts: number };

export interface TrainingOutcome<
  Own extends Target = Target,
  OwnEvaluation extends Evaluation = Evaluation,
  Inspection = unknown,
> {
  target: Own;
  inspection?: Inspection;
  evaluations: Evaluations<OwnEvaluation>;
  /** The learner's, after tuning. */
  params: object;
  /** The task's loss out of fold, of a model that was chosen by it and may fit its own rows far better. */
  heldOutLoss?: number;
  /** What to do about overfitting with this learner, as a sentence. */
  againstOverfitting: string;
  /** Of the training rows. */
  sample: LabelledSample;
  /** The columns of the sample that the stages turn into features. */
  featureColumns: readonly string[];
}

export interface Comparer<Own extends Target = Target, OwnScores extends Scores = Scores> {
  /** How callers of the live version would notice the new target, and the keys of `promote` that allow it. */
  targetChange(target: Own, live: Own, version: number): { cause: string; allowedBy: string[] } | undefined;
  areComparable(target: Own, live: Own): boolean;
  /** Labels of one target, as another encodes them. */
  translate(labels: Labels, from: Own, to: Own): Labels;
  /** On the same rows, of which there is at least one. `labels` are the candidate's. */
  compare(
    labels: Labels,
    ...models: [candidate: ScoredBy<Own, OwnScores>, live: ScoredBy<Own, OwnScores>]
  ): Difference;
  /** About two standard errors of a metric. */
  margin(metric: string, metrics: Metrics): number;
}

export interface ScoredBy<Own, OwnScores> {
  target: Own;
  scores: OwnScores;
}
