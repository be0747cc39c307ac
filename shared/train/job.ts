import { type ListedTable, schemaKey } from '../data/lake/list-tables.ts';
import type { TrainingRows } from '../data/overlap/training-rows.ts';
import {
  among,
  columnsIn,
  derivation,
  distinctNames,
  neededColumns,
  without,
} from '../data/prepare/lineage.ts';
import type { SourceOptions } from '../data/source/options.ts';
import type { Role, SourceFile, SourceRequest } from '../data/source/plan.ts';
import { digest } from '../engine/flow/digest.ts';
import type { Ref, WorkStore } from '../engine/flow/work-store.ts';
import type { Warning } from '../errors.ts';
import { chartColumns } from '../pipeline/spec/chart-spec.ts';
import type { Pipeline } from '../pipeline/spec/parse-pipeline.ts';
import { variantsOf } from '../pipeline/spec/variants.ts';
import { columnsToFit, formulaOf, stageColumns } from '../stages/columns.ts';
import { DOT } from '../stages/formula/terms.ts';
import type { StageSpec } from '../stages/stage.ts';
import type { Target } from '../tasks/prediction.ts';
import { textToType } from './text-to-type.ts';

export interface Job {
  name: string;
  pipeline: Pipeline;
  /** The pipeline file as it was written. */
  text: string;
  /** The live model's columns, kept beside this one's so that both can score the same rows. */
  liveInputs: string[];
  /** The live model's task, if it has this pipeline's label. */
  liveTask?: string;
  /** Whether the model becomes a version, and so needs a record of its rows. */
  isPublished?: boolean;
  /** The live version, if it has a record of its rows. */
  live?: { version: number; target: Target; rows: Ref<TrainingRows> };
  /** What listing its files found. */
  listing?: InputNotes;
}

export interface InputNotes {
  tables: (ListedTable & { role: Role })[];
  /** Of the files that were left out. */
  warnings: Warning[];
}

export interface JobRefs {
  job: Ref<Job>;
  request: Ref<SourceRequest>;
}

export async function storeJob(work: WorkStore, job: Job, files: SourceFile[]): Promise<JobRefs> {
  const request = sourceRequest(job, files);
  for (const { schema } of job.listing?.tables ?? []) if (schema) await work.put(schemaKey(schema), schema);
  // Named by content: a second attempt may list other files, and must not overwrite what the first began.
  const key = `job/${digest([job, request])}`;
  return { job: await work.put(key, job), request: await work.put(`${key}-source`, request) };
}

export function sourceRequest(
  { pipeline, liveInputs, listing }: Pick<Job, 'pipeline' | 'liveInputs' | 'listing'>,
  files: SourceFile[],
): SourceRequest {
  const variants = variantsOf(pipeline).map((variant) => variant.pipeline);
  const wanted = [
    ...variants.flatMap(namedFeatures),
    ...variants.flatMap(sideColumns),
    ...columnsIn(pipeline.label),
  ];
  const [named] = neededColumns(pipeline.prepare, wanted);
  const options = sourceOptions(pipeline);
  const filters = filtersOnSource(pipeline);
  const typedText = textToType({ ...pipeline, stages: variants.flatMap(({ stages }) => stages) });
  if (variants.map(featureColumns).includes('all')) {
    const metaColumns = listing?.tables.flatMap((table) => table.metaColumns ?? []) ?? [];
    return {
      files,
      options,
      filters,
      typedText,
      columns: 'all',
      except: without([...pipeline.ignore, ...metaColumns], named),
    };
  }
  const columns = distinctNames([...named, ...derivation(pipeline.prepare, wanted).inputs]).sort();
  return { files, options, filters, typedText, columns, optional: without(liveInputs, columns).sort() };
}

export function sourceOptions({
  source: { path: _path, access: _access, version: _version, ...options },
}: Pipeline): SourceOptions {
  return options;
}

/** The prepared columns that the stages read; 'all' where that depends on the data. */
export function featureColumns({ stages, features, learner }: Pipeline): string[] | 'all' {
  if (stages.length === 0) return features ?? 'all';
  return columnsToFit(stages, [learner.params.featuresCol]);
}

/** Those of them that the pipeline names outright, even where a formula's dot takes others too. */
export function namedFeatures(pipeline: Pipeline): string[] {
  const features = featureColumns(pipeline);
  if (features !== 'all') return features;
  const written: string[] = [];
  return pipeline.stages.flatMap((stage) => {
    const { reads, writes } = stageColumns(stage);
    const prepared = without(reads === 'all' ? addedByName(stage) : reads, written);
    written.push(...writes);
    return prepared;
  });
}

function addedByName(stage: StageSpec): string[] {
  const terms = formulaOf(stage)?.terms ?? [];
  return terms.flatMap((term) => (term.deleted ? [] : term.factors.filter((factor) => factor !== DOT)));
}

/** The column of weights, unless a stage makes it. */
export function weightColumns({ stages, learner }: Pipeline): string[] {
  const { weightCol } = learner.params;
  return weightCol === undefined ? [] : without([weightCol], stageOutputs(stages));
}

/** The same for offsets, which test rows and requests have too. */
export function offsetColumns({ stages, learner: { params } }: Pipeline): string[] {
  return params.offsetCol === undefined ? [] : without([params.offsetCol], stageOutputs(stages));
}

export function stageOutputs(stages: Pipeline['stages']): string[] {
  return stages.flatMap((stage) => stageColumns(stage).writes);
}

/** The prepared columns that are needed for something other than the stages. */
export function sideColumns(pipeline: Pipeline): string[] {
  return [...weightColumns(pipeline), ...offsetColumns(pipeline), ...pipeline.charts.flatMap(chartColumns)];
}

export function filteredColumns(pipeline: Pipeline): string[] {
  return filtersOnSource(pipeline).flatMap(columnsIn);
}

/** A sample doesn't stand in a filter's way, since each row draws for itself; a derived column does. */
function filtersOnSource({ prepare }: Pipeline): string[] {
  const derived: string[] = [];
  return prepare.flatMap((step) => {
    if (step.kind === 'derive') derived.push(step.name);
    const isOnSource = step.kind === 'filter' && among(columnsIn(step.expression), derived).length === 0;
    return isOnSource ? [step.expression] : [];
  });
}
