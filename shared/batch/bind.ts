// Once the file's columns are known: what to read, what to add, and how to write it.

import { putPages } from '../data/source/pages.ts';
import type { SourcePlan, SourceShard } from '../data/source/plan.ts';
import type { PlannedSource } from '../data/source/plan-flow.ts';
import { describeShard } from '../data/source/read-shard.ts';
import { findField } from '../data/table/column.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Warning } from '../errors.ts';
import { UserError } from '../errors.ts';
import type { Model } from '../model/model.ts';
import { Predictor } from '../model/predictor.ts';
import { missingColumn } from '../model/readable-fields.ts';
import { listNames } from '../words.ts';
import { nameAddedColumns } from './added-columns.ts';
import { type CsvOutput, csvOutputFor } from './csv-output.ts';
import type { ScoringJob } from './job.ts';
import { type Label, labelFrom } from './labels.ts';
import { ownColumns } from './own-columns.ts';
import { divideIntoParts } from './parts.ts';

export interface Scoring extends ScoringJob {
  /** The columns that the features need. */
  inputs: string[];
  /** Absent where the file does not hold the label. */
  label?: Label;
  /** The file's own columns as its header spells them, and those that are added. */
  names: { own: string[]; added: string[] };
  csv: CsvOutput;
  parts: number;
  warnings: Warning[];
}

const predictors = new WeakMap<Model, Predictor>();

/** Compiled once for all the parts that this process scores. */
export function predictorOf(model: Model): Predictor {
  const predictor = predictors.get(model) ?? new Predictor(model);
  predictors.set(model, predictor);
  return predictor;
}

export async function bindScoring(
  refs: PlannedSource & { job: Ref<ScoringJob> },
  context: StepContext,
): Promise<{ scoring: Ref<Scoring>; parts: number; labelledTask?: string; hasSlices: boolean }> {
  const { work } = context;
  const [job, plan] = await Promise.all([work.get(refs.job), work.get(refs.plan)]);
  const predictor = predictorOf(job.model);
  const inputs = predictor.inputsFor(plan.fields.map(({ name }) => name));
  const missing = inputs.find(({ name }) => !findField(plan.fields, name));
  if (missing) throw lackingColumn(job, plan, missing.name);
  const label = labelFrom(job.model, plan.fields);

  const used = [...inputs, ...(label?.inputs ?? [])];
  const shards: SourceShard[] = [];
  for (let index = 0; index < refs.shards; index++) {
    const shard = await describeShard(refs.plan, index, context);
    // No longer optional, so that a label that can't be read is told from a null.
    const columns = shard.columns.flatMap(({ isOptional: _isOptional, ...column }) =>
      findField(used, column.field.name) ? [column] : [],
    );
    shards.push({ ...shard, columns });
  }
  const parts = await divideIntoParts(job, shards, plan.rows.train, context);
  const own = await ownColumns(job, shards[0], context);
  const added = nameAddedColumns(predictor.outputNames(job.output), [
    ...own.names,
    ...plan.available.train,
    ...structNames(own.names, job),
  ]);
  const scoring: Scoring = {
    ...job,
    inputs: inputs.map(({ name }) => name),
    label,
    names: { own: own.names, added: added.names },
    csv: csvOutputFor(job, shards[0], plan.warnings),
    parts: parts.length,
    warnings: [...plan.warnings, ...own.warnings, ...(job.format === 'json' ? [] : added.warnings)],
  };
  const key = `${refs.job}-bound`;
  await putPages(work, key, parts);
  return {
    scoring: await work.put(key, scoring),
    parts: parts.length,
    labelledTask: label && job.model.target.task,
    hasSlices: parts.some(({ slices }) => slices),
  };
}

/** A Parquet struct `a` has the columns `a.b`, and its own name is taken too. */
function structNames(names: string[], { input }: ScoringJob): string[] {
  return input.format === 'parquet' ? names.map((name) => name.split('.')[0]) : [];
}

function lackingColumn({ file, model }: ScoringJob, plan: SourcePlan, column: string): UserError {
  const { code, message, location } = missingColumn(file.relativePath, column, model, {
    file: file.relativePath,
  });
  return new UserError(code, `${message} The file has ${listNames(plan.available.train)}.`, location);
}
