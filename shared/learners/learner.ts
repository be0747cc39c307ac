// A learner is how a task's model is fitted. This is the part of it that scoring needs; the rest loads when it is used.

import type * as z from 'zod';
import type { Element, Graph, Tensor } from '../data/formats/onnx/graph.ts';
import type { SavedStage } from '../data/formats/spark-ml/saved-stage.ts';
import type { SparkStage } from '../data/formats/spark-ml/write-folder.ts';
import type { Warning } from '../errors.ts';
import type { Content } from '../html/html.ts';
import type { FeatureRows } from '../ml/examples.ts';
import type { Selector } from '../ml/selector.ts';
import type { Trainer } from '../ml/trainer.ts';
import type { ParamValue, Training } from '../ml/training.ts';
import type { ParamKit } from '../stages/param-kit.ts';
import type { Scores, Target } from '../tasks/prediction.ts';
import type { Results } from '../tasks/task-report.ts';

/** Spark's names. A learner also has `<key>Col` for each of its task's `outputColumns`. */
export interface CommonParams {
  featuresCol: string;
  labelCol: string;
  predictionCol: string;
  weightCol?: string;
  /** A number that is added to the margin as it is. A request must give it too. */
  offsetCol?: string;
}

/** As a pipeline gives it, with every default filled in. */
export interface LearnerSpec {
  type: string;
  params: CommonParams;
}

/** As a model stores it. `state` is strict JSON. */
export interface FittedLearner {
  type: string;
  state: LearnerState;
}

export interface LearnerState {
  numFeatures: number;
}

export interface Learner<
  Params extends CommonParams = CommonParams,
  State extends LearnerState = LearnerState,
  OwnScores extends Scores = Scores,
> {
  task: string;
  /** The class that Spark saves a fitted one as, without its package. Without one, it takes several of Spark's models. */
  sparkModel?: string;
  params(kit: ParamKit): z.ZodType<Params>;
  /** Its features may be NaN, in training and in a request. No learner's may be infinite. */
  takesMissing?: boolean;
  /** Why these parameters rule out tuning, and what to do instead. */
  whyNotTunable?(params: Params): string | undefined;
  /** For automatic stages. Of a task's learners that have this, the first is its default: see `defaultLearner`. */
  automatic?: {
    params: Partial<Params>;
    /** Why, for a pipeline that is written out. */
    note: string;
    /** What `tune: { grid: auto }` chooses. A pipeline that gives it is not tuned unasked. */
    tunedParam: string;
  };
  /**
   * It splits categories into sets, and takes up to this many. Automatic stages then give it plain features: each
   * number once and unscaled, and each category as an index.
   */
  mostCategories?(params: Params): number;
  /** It is made of other learners, and its training is a Selector. */
  members?: {
    /** The one that `tune` tunes, and that is stored where no other adds to it. It takes all other parameters. */
    base: string;
    /** Names the vector of plain features, which only the others read. `name` and `note` are for automatic stages. */
    othersCol: { param: string; name: string; note: string };
  };

  /** Whether a stored state can be scored, and gives this many scores a row. */
  isWhole(state: Partial<State>, scoresPerRow: number): boolean;
  /** The vectors have `numFeatures` elements. */
  scorer(state: State): Scorer<OwnScores>;
  /** The parts of one of a row's `rawPrediction`s. */
  explainer(state: State): (features: FeatureRows, row: number, index: number) => Attribution;

  training(): Promise<LearnerTraining<Params, State> | LearnerSelection<Params, State>>;
  report(): Promise<LearnerReport>;
  interop(): Promise<LearnerInterop<State>>;
}

/** `baseMargins` are the values of `offsetCol`, where the learner was given one. */
export type Scorer<OwnScores = Scores> = (features: FeatureRows, baseMargins?: Float64Array) => OwnScores;

export type AnyTraining = Training<CommonParams, LearnerState>;

export interface Attribution {
  /** What the score is before any feature adds to it. */
  intercept: number;
  terms: { feature: number; contribution: number }[];
}

export interface LearnerTraining<Params = CommonParams, State = LearnerState, Details = unknown, Own = Target>
  extends Trainer<Params, State, Details, Own>,
    TrainingAccount<Params, State, Details> {}

export interface LearnerSelection<
  Params = CommonParams,
  State = LearnerState,
  Details = unknown,
  Own = Target,
> extends Selector<Params, State, Details, Own>,
    TrainingAccount<Params, State, Details> {}

/** What a learner says of a fit, for the summary and the report. */
export interface TrainingAccount<Params, State, Details> {
  /** Up to `most`, the strongest first. */
  importances(training: Training<Params, State, Details>, most: number): Importance[];
  /** Its importances add up. The report then sums them by column, and draws the strongest's partial dependence. */
  sumsByColumn?: boolean;
  describe(training: Training<Params, State, Details>): TrainingFacts;
  warnings(training: Training<Params, State, Details>): Warning[];
  /** A sentence of advice. */
  againstOverfitting(training: Training<Params, State, Details>): string;
  /** Keys to add to the run's summary. */
  summary?(training: Training<Params, State, Details>, namesOf: (features: number[]) => string[]): object;
}

/** A learner adds what its section of the report shows. */
export interface Importance {
  feature: number;
  importance: number;
}

export type NamedFeature<Own extends Importance = Importance> = Own & {
  column: string;
  /** Such as `kind = a` or a word. */
  label: string;
};

export interface ColumnImportance {
  column: string;
  importance: number;
}

export interface FeatureResults extends Results {
  /** The strongest first, from a learner that `sumsByColumn`. */
  columns?: readonly ColumnImportance[];
}

export type Facts = Record<string, ParamValue | undefined>;

export interface TrainingFacts {
  /** What was minimized, as a sentence. */
  objective: string;
  fit: Facts;
  params: Facts;
}

export interface LearnerReport<Own extends Importance = Importance, OwnResults extends Results = Results> {
  featuresSection(features: readonly NamedFeature<Own>[], results: OwnResults): Content;
}

export interface LearnerInterop<State = LearnerState> {
  /**
   * A learner without a `sparkModel` is offered the last of several models, and as `feeding` the stages from the first
   * up to that one. It gives nothing if they are not its own.
   */
  fromSpark(saved: SavedStage, feeding: readonly SavedStage[]): Promise<Imported<State> | undefined>;
  /** The stage that predicts. It need not name its columns, unless it reads one that it added to `inputs`. */
  toSpark(state: State, inputs: SparkInputs): SparkStage;
  /** Gives a tensor for each of the task's `outputColumns`. */
  toOnnx(graph: Graph, state: State, inputs: OnnxInputs): Record<string, OnnxOutput>;
}

export interface Imported<State = LearnerState> {
  state: State;
  scoresPerRow: number;
}

export interface SparkInputs {
  features: string;
  /** A free name for a column. */
  helper(hint: string): string;
  /** Puts a stage before the one that predicts. */
  add(stage: SparkStage): void;
}

export interface OnnxInputs {
  features: Tensor;
  baseMargins?: Tensor;
  /** Blanks the rows that scoring would refuse. */
  orNaN(scores: Tensor): Tensor;
}

export interface OnnxOutput {
  tensor: Tensor;
  element: Element;
  /** Of one row. */
  shape: number[];
}
