// A task's sections of the report.

import type { LabelledSample } from '../data/profile/sample.ts';
import type { Content } from '../html/html.ts';
import type { Interval } from '../statistics.ts';
import type { Evaluation, Evaluations, Metric } from './metric.ts';
import type { Target } from './prediction.ts';

export interface TaskReport<
  Own extends Target = Target,
  OwnEvaluation extends Evaluation = Evaluation,
  Inspection = unknown,
> {
  /** For the header, such as "3 classes". */
  fact(target: Own): string;
  verdict(results: Results<Own, OwnEvaluation, Inspection>): TaskVerdict;
  performanceSection(results: Results<Own, OwnEvaluation, Inspection>): Content;
  /** How the label is distributed. */
  labelCard(results: Results<Own, OwnEvaluation, Inspection>): Content;
  /** The label's column among sample rows. */
  labelColumn(target: Own): { heading: string; cell(label: number): string };
  /** For each index of the label, where points can be coloured by it. */
  labelKey(results: Results<Own, OwnEvaluation, Inspection>): { label: string; colour: string }[] | undefined;
  /** Which of a row's responses to draw. */
  responseAxis(results: Results<Own, OwnEvaluation, Inspection>): ResponseAxis;
}

export interface ResponseAxis {
  title: string;
  isShare: boolean;
  series: { index: number; label: string; colour: string }[];
}

export interface Results<
  Own extends Target = Target,
  OwnEvaluation extends Evaluation = Evaluation,
  Inspection = unknown,
> {
  target: Own;
  /** The label's expression or column. */
  label?: string;
  evaluations: Evaluations<OwnEvaluation>;
  sample: { train: LabelledSample; test?: LabelledSample };
  /** From the task's `inspect`. */
  inspection?: Inspection;
}

export type Tone = 'good' | 'doubt' | 'bad';

export interface TaskVerdict {
  /** Of a model that was tested and has no grave warning. */
  tone: Tone;
  headline: string;
  summary: string;
  tiles: Tile[];
  /** Says what the baseline is, and how to read the tiles. */
  note: string;
}

export interface Tile {
  metric: Metric;
  value: number;
  interval?: Interval;
  baseline: number;
  /** On the training rows, where `value` is of the test rows. */
  training?: number | null;
}

/** The test rows if there are any. */
export function judged<Own extends Evaluation>({
  train,
  test,
}: Evaluations<Own>): { evaluation: Own; noun: string } {
  return test ? { evaluation: test, noun: 'test row' } : { evaluation: train, noun: 'training row' };
}
