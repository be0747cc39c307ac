import { includesName } from '../../data/prepare/lineage.ts';
import type { PrepareStep, SplitOptions } from '../../data/prepare/steps.ts';
import { parseExpression } from '../../data/sql/parse.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { nameKey } from '../../data/table/column.ts';
import { quote } from '../../errors.ts';
import type { LearnerSpec } from '../../learners/learner.ts';
import { defaultLearner, isLearner, LEARNERS } from '../../learners/registry.ts';
import type { TuneOptions } from '../../ml/training.ts';
import { describeValues } from '../../ml/tuning/grid.ts';
import { formulaResponse, stageColumns } from '../../stages/columns.ts';
import { isStageType } from '../../stages/registry.ts';
import { STAGE_SCHEMAS } from '../../stages/schemas.ts';
import type { StageSpec } from '../../stages/stage.ts';
import { DEFAULT_TASK, TASKS, taskOf } from '../../tasks/registry.ts';
import { divideGrid, withFirstValues } from './grid.ts';
import { gridKeys } from './grid-keys.ts';
import { LEARNER_SCHEMAS, metricNamed, taskKeysIn, tuneOptions } from './learner-keys.ts';
import type { PromotePolicy } from './pipeline.ts';
import { DEFAULT_SEED, DEFAULT_TRAIN_SHARE, type PipelineKeys, pipelineKeys } from './pipeline.ts';
import type { PipelineFile } from './pipeline-store.ts';
import { type Checked, readYaml } from './read-yaml.ts';
import { type StageAxis, variantsOf } from './variants.ts';
import { writtenTask } from './written-task.ts';

/** A checked pipeline with every default filled in. Plain JSON. */
export interface Pipeline extends Pick<PipelineKeys, 'source' | 'test' | 'features' | 'ignore' | 'charts'> {
  /** Undefined until the label is seen, where the file leaves it open. `learner` is then the default task's. */
  task?: string;
  /** The top-level keys that are the task's. */
  taskOptions: Record<string, unknown>;
  promote: PromotePolicy;
  prepare: PrepareStep[];
  /** An expression, wherever the file gave it. */
  label: string;
  split?: SplitOptions;
  /** Those before the learner. Where there are none, they are chosen from the data. */
  stages: StageSpec[];
  learner: LearnerSpec;
  afterStages: StageSpec[];
  tune?: TuneOptions;
  /** The keys of `tune.grid` that change the examples. Its variants have their values written out. */
  stageGrid?: StageAxis[];
  /** A learner that is listed alone, with Spark's defaults: for a source that has its featuresCol as a vector. */
  alone?: Pick<Pipeline, 'learner' | 'tune'>;
}

type Written = Checked<PipelineKeys>;
type Stages = Pick<Pipeline, 'stages' | 'learner' | 'afterStages'>;
type TuneKeys = Exclude<PipelineKeys['tune'], 'none'>;

export function parsePipeline(file: PipelineFile): Pipeline {
  const written = readYaml(file, pipelineKeys, withFirstValues);
  const { source, test, features, ignore, charts, promote, prepare } = written.value;
  const task = writtenTask(written);
  const divided = divideStages(written, task ?? DEFAULT_TASK);
  const label = written.value.label ?? impliedLabel(divided, written);
  checkFeatures(divided, label, written);
  const { tune, stageGrid } = dividedTune(divided, written);
  // The label may yet choose any task, so the grid must suit the learner of each.
  for (const open of task ? [] : Object.keys(TASKS)) dividedTune(divideStages(written, open), written);
  checkOneLabel({ ...divided, stageGrid }, written);
  const taskOptions = Object.entries(written.value).filter(([key]) => key in taskKeysIn('pipeline'));
  const tuning = tuningOf(divided, tune, written);
  return {
    ...{ source, test, features, ignore, charts, label, task, stageGrid, ...divided },
    promote: withoutAliases(promote),
    taskOptions: Object.fromEntries(taskOptions),
    prepare: prepare.flatMap(toSteps),
    split: splitOf(written),
    tune: tuning,
    alone: features ? undefined : loneLearner(tune, tuning, written),
  };
}

/** Settles a task that the file left open. */
export function withTask(pipeline: Pipeline, task: string): Pipeline {
  if (pipeline.task) return pipeline;
  const isOpen = LEARNERS[pipeline.learner.type].members !== undefined;
  return { ...pipeline, task, learner: automaticLearner(defaultLearner(task, { isOpen })) };
}

function automaticLearner(type: string, given: object = {}): LearnerSpec {
  return { type, params: LEARNER_SCHEMAS[type].parse({ ...LEARNERS[type].automatic?.params, ...given }) };
}

function withoutAliases(promote: PromotePolicy): PromotePolicy {
  if (typeof promote === 'string') return promote;
  const named = (bounds?: Record<string, number>) =>
    bounds && Object.fromEntries(Object.entries(bounds).map(([name, bound]) => [metricNamed(name), bound]));
  return { ...promote, min: named(promote.min), max: named(promote.max) };
}

/** Leaves only the learner's own parameters in `tune.grid`. */
function dividedTune(
  { stages, learner, afterStages }: Stages,
  { value: { tune }, faultAt }: Written,
): { tune: TuneKeys; stageGrid?: StageAxis[] } {
  if (tune === 'none') return { tune: undefined };
  if (typeof tune?.grid !== 'object') return { tune };
  const { grid, stageGrid } = divideGrid(tune.grid, [...stages, learner, ...afterStages], faultAt);
  const twice = gridKeys(tune.grid).find(
    ({ param }) => param in grid && param in taskKeysIn('tune') && param in tune,
  );
  if (twice) throw faultAt(twice.path, `tune.${twice.param} chooses it too. Remove one of them`);
  return { tune: { ...tune, grid }, stageGrid: stageGrid.length > 0 ? stageGrid : undefined };
}

function checkOneLabel(tuned: Stages & Pick<Pipeline, 'stageGrid'>, written: Written): void {
  const labelOf = (stages: Stages) =>
    nameKey(written.value.label ? (formulaResponse(stages.stages) ?? '') : impliedLabel(stages, written));
  const label = labelOf(tuned);
  const other = variantsOf(tuned).find(({ pipeline }) => ![label, ''].includes(labelOf(pipeline)));
  if (other && label) {
    const message = `${describeValues(other.values)} would change the label. Give every candidate the same one`;
    throw written.faultAt(['tune', 'grid'], message);
  }
}

/** A learner that has automatic stages or members is tuned, unless the pipeline settles what tuning would choose. */
function tuningOf(
  { stages, learner: { type, params } }: Stages,
  tune: TuneKeys,
  written: Written,
): TuneOptions | undefined {
  if (written.value.tune === 'none') return undefined;
  const { automatic, members, whyNotTunable } = LEARNERS[type];
  const fault = whyNotTunable?.(params);
  if (fault && tune) throw written.faultAt(['tune'], fault);
  if (
    fault ||
    !automatic ||
    (stages.length > 0 && !members) ||
    written.isWritten(['stages', stages.length, type, automatic.tunedParam])
  )
    return tune && tuneOptions(tune);
  return tuneOptions({ ...tune, grid: tune?.grid ?? 'auto' });
}

function loneLearner(
  tune: TuneKeys,
  tuning: Pipeline['tune'],
  { value: { stages } }: Written,
): Pipeline['alone'] {
  const [type, params] = Object.entries(stages[0] ?? {})[0] ?? [];
  if (!type || !isLearner(type)) return undefined;
  return {
    learner: { type, params: LEARNER_SCHEMAS[type].parse(params ?? {}) },
    tune: LEARNERS[type].members ? tuning : tune && tuneOptions(tune),
  };
}

function splitOf({ value: { split, test }, faultAt }: Written): SplitOptions | undefined {
  if (split === 'none') return undefined;
  if (test && split) throw faultAt(['split'], 'test takes the place of a split. Remove one of them');
  return test ? undefined : (split ?? { train: DEFAULT_TRAIN_SHARE, seed: DEFAULT_SEED });
}

function checkFeatures({ stages }: Stages, label: string, { value: { features }, faultAt }: Written): void {
  if (!features) return;
  if (stages.length > 0) {
    throw faultAt(
      ['features'],
      'features narrows the automatic stages, but this pipeline has its own. Remove one of them',
    );
  }
  const parsed = parseExpression(label);
  if (parsed.kind === 'column' && includesName(features, parsed.name))
    throw faultAt(
      ['features'],
      `${quote(parsed.name)} is the label, so it can't be a feature. Remove it here`,
    );
}

function toSteps({ filter, sample, derive = {} }: PipelineKeys['prepare'][number]): PrepareStep[] {
  if (filter !== undefined) return [{ kind: 'filter', expression: filter }];
  if (sample) return [{ kind: 'sample', ...sample }];
  return Object.entries(derive).map(([name, expression]) => ({ kind: 'derive', name, expression }));
}

function divideStages(written: Written, task: string): Stages {
  const entries = written.value.stages.map((entry) => Object.entries(entry)[0]);
  const specs = entries.map(([type, params = {}]) => (isStageType(type) ? { type, params } : undefined));
  const at = specs.indexOf(undefined);
  if (at < 0 && specs.length > 0)
    throw written.faultAt(
      ['stages'],
      `there is no learner. End the list with one, such as \`- ${defaultLearner(task)}\``,
    );
  // A grid, or no tuning at all, speaks of one learner, and so leaves nothing to choose.
  const { tune } = written.value;
  const isOpen = tune !== 'none' && typeof tune?.grid !== 'object';
  const [type, params = {}] = entries[at] ?? [defaultLearner(task, { isOpen })];
  const given = Object.entries(params).filter(([key]) => written.isWritten(['stages', at, type, key]));
  const learner =
    at > 0
      ? { type, params: LEARNER_SCHEMAS[type].parse(params) }
      : automaticLearner(type, Object.fromEntries(given));
  return {
    stages: specs.slice(0, at).filter((spec) => spec !== undefined),
    learner,
    afterStages: specs
      .slice(at + 1)
      .map((spec, i) =>
        afterStage(spec, learner, (message) => written.faultAt(['stages', at + 1 + i], message)),
      ),
  };
}

function afterStage(
  spec: StageSpec | undefined,
  { type, params }: LearnerSpec,
  fault: (message: string) => Error,
): StageSpec {
  const { predictionCol } = params;
  if (!taskOf(LEARNERS[type]).predictsIndices)
    throw fault(
      `${type} predicts no index for an IndexToString to name, and no other stage may follow it. Make it the last`,
    );
  const { reads, writes } = spec ? stageColumns(spec) : { reads: [], writes: [] };
  if (spec?.type !== 'IndexToString' || reads === 'all' || !includesName(reads, predictionCol))
    throw fault(`only an IndexToString of ${quote(predictionCol)} may follow ${type}`);
  const taken = writes.find((name) =>
    [...taskOf(LEARNERS[type]).outputColumns, 'explanation'].includes(name),
  );
  if (taken) throw fault(`every answer already has the key ${quote(taken)}. Choose another outputCol`);
  return spec;
}

/** As in Spark: a formula's response, or else the learner's labelCol, which a StringIndexer may make. */
function impliedLabel({ stages, learner }: Stages, written: Written): string {
  if (stages.length === 0 && !written.isWritten(['stages', 0, learner.type, 'labelCol']))
    throw written.faultAt([], 'the pipeline has no label. Add one, such as `label: churned`');
  const column = formulaResponse(stages) ?? learner.params.labelCol;
  const maker = stages.find((stage) => includesName(stageColumns(stage).writes, column));
  if (!maker) return quoteName(column);
  if (maker.type !== 'StringIndexer') {
    throw written.faultAt(
      ['stages', stages.indexOf(maker)],
      `the label is needed before the stages run. Give ${quote(column)} as \`label:\` or derive it`,
    );
  }
  const { inputCol, inputCols = [], outputCols = [] } = STAGE_SCHEMAS.StringIndexer.parse(maker.params);
  return quoteName(inputCol ?? inputCols[outputCols.map(nameKey).indexOf(nameKey(column))]);
}
