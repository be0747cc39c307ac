import { isDeepStrictEqual } from 'node:util';
import { LRUCache } from 'lru-cache';
import { hasNested } from '../data/formats/find-value.ts';
import { readRecords } from '../data/formats/records.ts';
import type { SourceField } from '../data/formats/source-field.ts';
import { nameKey } from '../data/table/column.ts';
import { firstNonFinite } from '../data/table/finite.ts';
import type { Table } from '../data/table/table.ts';
import { UserError, type Warning } from '../errors.ts';
import type { Scorer } from '../learners/learner.ts';
import { compileScorer } from '../learners/registry.ts';
import { columnsToApply } from '../stages/columns.ts';
import { type CompiledStages, compileStages } from '../stages/compile.ts';
import { describeFeatures } from '../stages/features.ts';
import { mergeUnseen, type Unseen, unseenWarnings } from '../stages/unseen.ts';
import type { Scores } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import type { Answer, Outputs } from '../tasks/task.ts';
import { compileDerivation, derivationPlanner, derivedFields } from './derivation.ts';
import type { ExplainedRows } from './explain.ts';
import { compileExplainer, type Explainer, type Explanation } from './explain.ts';
import { baseMarginsOf, featuresOf, firstUnusableRow, learnerInputs, unusableRow } from './feature-vector.ts';
import { forScoring } from './for-scoring.ts';
import { intervalLevel } from './interval-level.ts';
import type { Derivation, Model } from './model.ts';
import { namingRows } from './naming-rows.ts';

const REMEMBERED_LAYOUTS = 64;

export type Row = Record<string, unknown>;

export interface Prediction extends Answer {
  explanation?: Explanation;
}

/** With the keys of `Outputs.head` too. */
export interface PredictResponse {
  model: string;
  version: number;

  predictions: Prediction[];
  warnings: Warning[];
}

/** All rows are scored, but a prediction's objects, which take far more memory, are made when it is asked for. */
export interface LazyResponse extends Omit<PredictResponse, 'predictions'> {
  predictions: { length: number; at(row: number): Prediction };
}

export interface PredictOptions {
  explain?: boolean;
  /** Adds a prediction interval that holds this share of labels. */
  interval?: number;
}

export interface Scored extends ExplainedRows {
  unseen: Unseen[];
}

/** One way to give a row: which columns are read, and which are then derived. */
interface Layout {
  inputs: SourceField[];
  derive(table: Table): Table;
}

/** A model made ready to score. Rows go through the same code as they did in training. */
export class Predictor {
  readonly outputs: Outputs;
  private readonly stages: CompiledStages;
  private readonly scorer: Scorer;
  private readonly plan: (has: (name: string) => boolean) => Derivation;
  private readonly usualLayout: Layout;
  /** The inputs that a row may give within nested objects. */
  private readonly dottedNames: string[];
  private readonly layouts = new LRUCache<string, Layout>({ max: REMEMBERED_LAYOUTS });
  private explainer: Explainer | undefined;

  constructor(readonly model: Model) {
    const readable = forScoring(model);
    const options = { keep: learnerInputs(model.columns), everyRow: true };
    this.stages = compileStages(model.stages, derivedFields(model), options);
    this.scorer = compileScorer(model.learner);
    this.plan = derivationPlanner(readable, columnsToApply(model.stages, options.keep, options));
    this.usualLayout = this.layoutFor(model.inputs.map(({ name }) => name));
    this.dottedNames = model.inputs.map(({ name }) => name).filter((name) => name.includes('.'));
    this.outputs = taskOf(model.target).outputs(model.target, model.columns, model.afterStages);
  }

  /** The columns to read from a file that has these. Any that it lacks are the model's raw inputs. */
  inputsFor(names: readonly string[]): SourceField[] {
    return this.layoutFor(names).inputs;
  }

  /** The table has the columns of `inputsFor`. A row's fault has the row, from 1, in its location. */
  score(table: Table, options: PredictOptions = {}): Scored {
    return this.scoreAs(this.layoutFor(table.names), table, this.scorerFor(options));
  }

  /** Of the columns that a scored file gets. Refuses options that this model can't serve. */
  outputNames(options: PredictOptions): string[] {
    const { names, intervals } = this.outputs;
    return this.scorerFor(options) === this.scorer ? names : [...names, ...(intervals?.names ?? [])];
  }

  /** The scores of one row whose features are all 0, which show the types of the outputs. */
  blankScores(options: PredictOptions): Scores {
    const size = this.model.learner.state.numFeatures;
    const [offsets, indices, values] = [new Uint32Array(2), new Int32Array(), new Float64Array()];
    return this.scorerFor(options)({ type: 'vector', size, offsets, indices, values });
  }

  predictTable(table: Table, options: PredictOptions = {}): PredictResponse {
    return completed(this.predictTableLazily(table, options));
  }

  predict(rows: readonly Row[], options: PredictOptions = {}): PredictResponse {
    return completed(this.predictLazily(rows, options));
  }

  predictTableLazily(table: Table, options: PredictOptions): LazyResponse {
    const scored = namingRows(() => this.score(table, options));
    const at = (row: number) => this.prediction(scored, row, options);
    return this.respond({ length: scored.table.rows, at }, scored.unseen);
  }

  predictLazily(rows: readonly Row[], options: PredictOptions): LazyResponse {
    const scorer = this.scorerFor(options);
    const scoredWith = new Array<Scored>(rows.length);
    const rowWithin = new Array<number>(rows.length);
    const unseen: Unseen[][] = [];
    for (const [layout, positions] of this.positionsByLayout(rows)) {
      const alike = positions.map((position) => rows[position]);
      const scored = namingRows(
        () => this.scoreAs(layout, readRecords(alike, layout.inputs), scorer),
        positions,
      );
      for (const [row, position] of positions.entries()) {
        scoredWith[position] = scored;
        rowWithin[position] = row;
      }
      if (scored.unseen.length > 0) unseen.push(scored.unseen);
    }
    const at = (position: number) => this.prediction(scoredWith[position], rowWithin[position], options);
    return this.respond({ length: scoredWith.length, at }, unseen.length > 0 ? mergeUnseen(unseen) : []);
  }

  private positionsByLayout(rows: readonly Row[]): Map<Layout, number[]> {
    const positionsOf = new Map<Layout, number[]>();
    let last: { names: string[]; layout: Layout } | undefined;
    for (const [position, row] of rows.entries()) {
      let layout = this.usualLayout;
      if (!this.model.inputs.every(({ name }) => Object.hasOwn(row, name))) {
        const nested = this.dottedNames.filter((name) => hasNested(row, name));
        const names = [...Object.keys(row), ...nested];
        if (!last || !isDeepStrictEqual(names, last.names)) last = { names, layout: this.layoutFor(names) };
        layout = last.layout;
      }
      const positions = positionsOf.get(layout);
      if (positions) positions.push(position);
      else positionsOf.set(layout, [position]);
    }
    return positionsOf;
  }

  private layoutFor(names: readonly string[]): Layout {
    const keys = new Set(names.map((name) => nameKey(name.trim())));
    const derivation = this.plan((name) => keys.has(nameKey(name.trim())));
    const key = JSON.stringify(derivation.inputs.map(({ name }) => name));
    const layout = this.layouts.get(key) ?? {
      inputs: derivation.inputs,
      derive: compileDerivation(derivation),
    };
    this.layouts.set(key, layout);
    return layout;
  }

  private scorerFor({ interval }: PredictOptions): Scorer {
    if (interval === undefined) return this.scorer;
    const level = intervalLevel(interval);
    const { intervals } = this.outputs;
    if (!intervals) {
      const message = `The model's task is ${this.model.target.task}, which has no prediction intervals. Ask for none.`;
      throw new UserError('no-intervals', message);
    }
    intervals.check(level);
    return (features, baseMargins) => intervals.add(this.scorer(features, baseMargins), features, level);
  }

  private scoreAs(layout: Layout, given: Table, scorer: Scorer): Scored {
    const { stages, columns, learner } = this.model;
    const table = layout.derive(given);
    const applied = this.stages.apply(table);
    const features = featuresOf(applied.table, columns.features);
    const baseMargins = baseMarginsOf(applied.table, columns.offset);
    const scores = scorer(features, baseMargins);
    // A bad value need not show in the scores: a comparison swallows it.
    const faults = [firstUnusableRow(features, learner.type), faultyRow(scores)].filter((row) => row >= 0);
    if (faults.length === 0) return { table, features, baseMargins, scores, unseen: applied.unseen };
    const described = describeFeatures(stages, table.fields, columns.features);
    throw unusableRow(features, Math.min(...faults), described, learner.type);
  }

  private prediction(scored: Scored, row: number, { explain }: PredictOptions): Prediction {
    const prediction: Prediction = this.outputs.answer(scored.scores, row);
    if (explain) {
      this.explainer ??= compileExplainer(this.model, this.outputs);
      prediction.explanation = this.explainer(scored, row);
    }
    return prediction;
  }

  private respond(predictions: LazyResponse['predictions'], unseen: readonly Unseen[]): LazyResponse {
    const { name, version } = this.model;
    return { model: name, version, ...this.outputs.head, predictions, warnings: unseenWarnings(unseen) };
  }
}

/** The first row with a score that is not finite, or -1. */
function faultyRow({ rawPrediction, prediction }: Scores): number {
  const at = firstNonFinite(rawPrediction);
  if (at >= 0) return Math.floor((at * prediction.length) / rawPrediction.length);
  return prediction instanceof Float64Array ? firstNonFinite(prediction) : -1;
}

export function completed(response: LazyResponse): PredictResponse {
  const predictions: Prediction[] = [];
  for (let row = 0; row < response.predictions.length; row++) predictions.push(response.predictions.at(row));
  return { ...response, predictions };
}
