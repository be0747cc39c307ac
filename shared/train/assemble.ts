// Gathers what the earlier steps made into a model and the matter for its report.

import { duplicateWarnings } from '../data/overlap/duplicates.ts';
import type { TrainingRows } from '../data/overlap/training-rows.ts';
import type { Overlap } from '../data/overlap/unseen-rows.ts';
import { columnsIn, derivedNames } from '../data/prepare/lineage.ts';
import { originalColumns } from '../data/prepare/prepare.ts';
import { lookalikeCategories } from '../data/profile/lookalikes.ts';
import { profileTable } from '../data/profile/profile.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { Role } from '../data/source/plan.ts';
import { bareField } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { numberColumn } from '../data/table/values.ts';
import type { StepContext } from '../engine/flow/context.ts';
import { digest } from '../engine/flow/digest.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Warning } from '../errors.ts';
import { columnsNamedBy } from '../learners/columns.ts';
import type { AnyTraining } from '../learners/learner.ts';
import { LEARNERS } from '../learners/registry.ts';
import { chosenParams } from '../ml/tuning/choose.ts';
import type { Model, Provenance } from '../model/model.ts';
import type { Summary } from '../model/summary.ts';
import { columnWarnings } from '../pipeline/auto/column-warnings.ts';
import type { ReportData } from '../report/report-data.ts';
import { compileStages } from '../stages/compile.ts';
import { fitInMemory } from '../stages/fit.ts';
import { unseenWarnings } from '../stages/unseen.ts';
import type { Evaluations } from '../tasks/metric.ts';
import type { Target } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import { namesOf } from './choose-columns.ts';
import { importancesByColumn } from './column-importances.ts';
import { exampleRow } from './example-row.ts';
import type { Featurized } from './featurize.ts';
import type { Design } from './fit-stages.ts';
import { type Job, sourceOptions } from './job.ts';
import { featureSources, modelDerivation, modelInputs } from './model-derivation.ts';
import { featureTitles, nameFeatures } from './name-features.ts';
import { partialDependence } from './partial-dependence.ts';
import { passedOverWarnings } from './passed-over.ts';
import { labelFacts } from './review.ts';
import { preparationWarnings, rowCounts } from './row-counts.ts';
import { scoreSample } from './score-sample.ts';
import { samplesToFindCopies } from './sketch-rows.ts';

const STRONGEST_FEATURES = 60;
const MOST_LOOKALIKES = 5;

/** A model that has no version yet. */
export interface Draft {
  model: Model & { summary: Summary };
  report: Omit<ReportData, 'name' | 'version' | 'trainedAt'>;
  /** The source's columns for a sample of the test rows or, where there are none, of the training rows. */
  heldOut: LabelledSample;
  trainingRows: TrainingRows;
  /** With the rows of the job's live version. */
  overlap?: Overlap;
  /** What the next run may reuse. */
  cacheKeys: string[];
}

export interface Parts {
  design: Ref<Design>;
  featurized: Ref<Featurized>;
  training: Ref<AnyTraining>;
  evaluations: Ref<Evaluations>;
}

type Loaded = Awaited<ReturnType<typeof load>>;
/** With what the task made of the fitted model. */
type Made = Loaded & { target: Target; inspection?: unknown };

export async function assemble(refs: Parts, context: StepContext): Promise<Ref<Draft>> {
  const loaded = await load(refs, context);
  const { inspection, ...model } = inspected(modelOf(loaded), loaded);
  const made = { ...loaded, target: model.target, inspection };
  const { design, featurized, evaluations, plan, rowStats } = made;
  const summary = summaryOf(made);
  const { table, labels } = featurized[evaluations.test ? 'test' : 'train'].sample;
  const { samples, overlap } = featurized.sketch;
  return context.work.put<Draft>('draft', {
    trainingRows: { columns: model.inputs.map(bareField), samples },
    overlap,
    model: { ...model, summary, provenance: provenanceOf(made) },
    report: reportOf(made, model, summary),
    heldOut: { table: originalColumns(table, design.preparation.originals), labels },
    cacheKeys: [...plan.cacheKeys, ...rowStats.cacheKeys],
  });
}

async function load(refs: Parts, { work }: StepContext) {
  const [design, featurized, training, evaluations] = await Promise.all([
    work.get(refs.design),
    work.get(refs.featurized),
    work.get(refs.training),
    work.get(refs.evaluations),
  ]);
  const [job, request, plan, rowStats] = await Promise.all([
    work.get(design.job),
    work.get(design.request),
    work.get(design.plan),
    work.get(design.rowStats),
  ]);
  const featureColumns = featureSources(design);
  const [task, learner] = await Promise.all([
    taskOf(design.target).training(),
    LEARNERS[design.pipeline.learner.type].training(),
  ]);
  return {
    design,
    featurized,
    training,
    evaluations,
    job,
    request,
    plan,
    rowStats,
    featureColumns,
    task,
    learner,
  };
}

function modelOf({ design, featurized, training, job, featureColumns }: Loaded): Model {
  const { pipeline, stages, target } = design;
  const { type, params } = pipeline.learner;

  const derivation = modelDerivation(design, featureColumns);
  const inputNames = derivation.inputs.map(({ name }) => name);
  const inputRows = originalColumns(featurized.train.sample.table, inputNames);
  return {
    name: job.name,
    version: 1,
    createdAt: new Date().toISOString(),
    ...derivation,
    stages,
    learner: { type, state: training.state },
    afterStages: fitAfterStages(design),
    columns: columnsNamedBy(params, taskOf(target)),
    target,
    example: exampleRow(inputRows),
    label: { expression: pipeline.label, ...modelDerivation(design, columnsIn(pipeline.label)) },
    profile: profileTable(inputRows),
  };
}

function inspected(
  model: Model,
  { design, featurized, evaluations, task }: Loaded,
): Model & { inspection?: unknown } {
  if (!task.inspect) return model;
  const scored = (role: Role) => scoreSample(featurized[role].sample, design, model);
  return {
    ...model,
    ...task.inspect(model.target, { train: scored('train'), test: evaluations.test && scored('test') }),
  };
}

function provenanceOf({ design: { pipeline }, job, request, featurized }: Made): Provenance {
  const { rows, checksum } = featurized.sketch;
  return {
    pipeline: job.text,
    sourceOptions: sourceOptions(pipeline),
    seed: pipeline.split?.seed,
    files: request.files.map(({ relativePath: path, role, size, etag }) => ({ path, role, size, etag })),
    tables: tablesOf(job),
    rowsDigest: digest([rows, checksum]),
  };
}

function tablesOf({ listing }: Job): Summary['tables'] {
  const tables = listing?.tables.map(({ format, path, version, role }) => ({ format, path, version, role }));
  return tables?.length ? tables : undefined;
}

function summaryOf(made: Made): Summary {
  const { design, training, evaluations, plan, rowStats } = made;
  const { objective, iterations, converged, rounds, tuning, selection } = training;
  const { pipeline, notice } = design;
  const { target } = made;
  return {
    task: target.task,
    learner: pipeline.learner.type,
    rows: rowCounts(rowStats, plan, evaluations),
    ...taskOf(target).describe(target),
    features: design.numFeatures,
    ...{ objective, iterations, converged, rounds },
    shards: design.shards,
    tables: tablesOf(made.job),
    tuned: tuning && chosenParams(tuning),
    candidates: selection?.candidates.length ? selection.candidates : undefined,
    ...made.learner.summary?.(training, (features) => featureTitles(design, features)),
    metrics: { train: evaluations.train.metrics, test: evaluations.test?.metrics },
    warnings: warningsOf(made),
    ...(notice && { notices: [notice] }),
  };
}

function warningsOf(made: Made): Warning[] {
  const { design, featurized, training, evaluations, plan, rowStats, featureColumns, task, learner } = made;
  const { target, pipeline } = design;
  const { unseen } = featurized.test;
  const sample = shownSample(made, 'train');
  return [
    ...duplicateWarnings({
      samples: samplesToFindCopies(featurized.sketch, design),
      rows: featurized.sketch.rows,
      table: originalColumns(featurized.train.sample.table, namesOf(modelInputs(design))),
      files: made.request.files,
    }),
    ...task.warnings({
      target,
      inspection: made.inspection,
      evaluations,
      params: training.params,
      heldOutLoss: training.selection?.loss,
      againstOverfitting: learner.againstOverfitting(training),
      sample,
      featureColumns,
    }),
    ...learner.warnings(training),
    ...lookalikeCategories(sample.table, featureColumns)
      .slice(0, MOST_LOOKALIKES)
      .map((message) => ({ code: 'lookalike-values', message })),
    ...unseenWarnings(unseen),
    ...preparationWarnings(rowStats),
    ...task.labelWarnings(labelFacts(design, rowStats), target),
    ...passedOverWarnings(pipeline, plan),
    ...columnWarnings(plan.warnings, design.automatic?.columns ?? [], derivedNames(pipeline.prepare)),
    ...(made.job.listing?.warnings ?? []),
  ];
}

function reportOf(made: Made, model: Model, { warnings, notices }: Summary): Draft['report'] {
  const { design, training, evaluations, rowStats, learner } = made;
  const { target, pipeline } = design;
  const { objectiveHistory, rounds, tuning, selection } = training;
  const train = shownSample(made, 'train');
  return {
    ...{ target, evaluations, warnings, notices },
    inspection: made.inspection,
    learner: pipeline.learner.type,
    training: { ...learner.describe(training), objectiveHistory, rounds, tuning, selection },
    label: pipeline.label,
    steps: rowStats.rowFlow.train,
    skipped: rowStats.skipped,
    sample: { train, test: evaluations.test && shownSample(made, 'test') },
    profile: profileTable(train.table),
    ...featuresUsed(made, model),
    charts: pipeline.charts,
  };
}

function featuresUsed({ design, featurized, training, learner, task }: Made, model: Model) {
  const { table } = featurized.train.sample;
  const importances = learner.importances(training, learner.sumsByColumn ? Infinity : STRONGEST_FEATURES);
  const features = nameFeatures(design, importances.slice(0, STRONGEST_FEATURES), table);
  if (!learner.sumsByColumn) return { features };
  const columns = importancesByColumn(design, importances);
  return { features, columns, dependence: partialDependence(columns, table, { design, model, task }) };
}

/** Without the copies that are kept of columns which a derived one has replaced. */
function shownSample({ design: { preparation }, featurized }: Made, role: Role): LabelledSample {
  const { table, labels } = featurized[role].sample;
  return { table: table.keep([...preparation.keep, ...preparation.originals]), labels };
}

/** An IndexToString without labels of its own gives the task's. */
function fitAfterStages({ pipeline, target }: Design): Model['afterStages'] {
  const labels = taskOf(target).labelNames(target);
  const specs = pipeline.afterStages.map(({ type, params }) => ({
    type,
    params: { labels, ...params },
  }));
  const predicted = new Table(labels.length, [
    [pipeline.learner.params.predictionCol, numberColumn('double', [...labels.keys()])],
  ]);
  const stages = fitInMemory(specs, predicted);
  // Too few labels must fail the run, not every later request.
  compileStages(stages, predicted.fields).apply(predicted);
  return stages;
}
