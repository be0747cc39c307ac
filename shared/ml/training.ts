import type { Ref } from '../engine/flow/work-store.ts';
import type { Classifier } from '../learners/logistic-regression/classifier.ts';
import type {
  LogisticRegressionParams,
  TunedParams,
  TuneOptions,
  TuningMetric,
} from '../learners/logistic-regression/params.ts';
import type { ExampleSet } from './examples.ts';

export interface TrainingRequest {
  examples: ExampleSet;
  params: LogisticRegressionParams;
  tune?: TuneOptions;
  /** The index of the class that a threshold speaks of. By default the last. */
  positive?: number;
}

/** One model to fit. The Training is stored under `key`, and scratch values under longer names. */
export interface Fit extends Omit<TrainingRequest, 'tune'> {
  key: string;
  /** How the parameters were chosen. */
  tuning?: Ref<Tuning>;
}

export interface Training {
  classifier: Classifier;
  /** Weighted mean log-loss plus the penalty, as Spark defines it. */
  objective: number;
  iterations: number;
  /** False only where stopping early left the objective materially above its optimum. */
  converged: boolean;
  /** The objective at the start and after each iteration; for gradient-descent, after the last only. */
  objectiveHistory: number[];
  /** How many passes were fanned out over the shards: 0 where the features fitted in memory. */
  rounds: number;
  /** The standard deviation of each of `classifier.features`. */
  featureScales: number[];
  /** Those used, after tuning. */
  params: LogisticRegressionParams;
  tuning?: Tuning;
}

export interface Tuning {
  metric: TuningMetric;
  candidates: Candidate[];
  /** An index into `candidates`. */
  best: number;
  /** How many rows were cross-validated: fewer than the training rows where a sample stood in for them. */
  rows: number;
}

export interface Candidate {
  params: TunedParams;
  /** The mean of `foldScores`. */
  score: number;
  foldScores: number[];
}
