import { includesName } from '../../data/prepare/lineage.ts';
import type { PrepareStep, SplitOptions } from '../../data/prepare/steps.ts';
import { parseExpression } from '../../data/sql/parse.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { nameKey } from '../../data/table/column.ts';
import { quote } from '../../errors.ts';
import {
  type LogisticRegressionParams,
  logisticRegressionParams,
  type TuneOptions,
  tuneOptions,
} from '../../learners/logistic-regression/params.ts';
import { formulaResponse, stageColumns } from '../../stages/columns.ts';
import { isStageType } from '../../stages/registry.ts';
import { STAGE_SCHEMAS } from '../../stages/schemas.ts';
import type { StageSpec } from '../../stages/stage.ts';
import { DEFAULT_SEED, DEFAULT_TRAIN_SHARE, type PipelineKeys, pipelineKeys } from './pipeline.ts';
import type { PipelineFile } from './pipeline-store.ts';
import { type Checked, readYaml } from './read-yaml.ts';

/** A checked pipeline with every default filled in. Plain JSON. */
export interface Pipeline
  extends Pick<PipelineKeys, 'source' | 'positive' | 'test' | 'features' | 'ignore' | 'charts' | 'promote'> {
  prepare: PrepareStep[];
  /** An expression, wherever the file gave it. */
  label: string;
  split?: SplitOptions;
  /** Those before the classifier. Where there are none, they are chosen from the data. */
  stages: StageSpec[];
  classifier: LogisticRegressionParams;
  afterStages: StageSpec[];
  tune?: TuneOptions;
  /** A classifier that is listed alone, with Spark's defaults: for a source that has its featuresCol as a vector. */
  alone?: Pick<Pipeline, 'classifier' | 'tune'>;
}

/** Automatic stages scale their own numbers; standardizing would spare rare words and categories their penalty. */
const AUTOMATIC_CLASSIFIER = { maxIter: 300, standardization: false };
const ANSWER_KEYS = ['prediction', 'probability', 'rawPrediction', 'explanation'];

type Written = Checked<PipelineKeys>;
type Stages = Pick<Pipeline, 'stages' | 'classifier' | 'afterStages'>;

export function parsePipeline(file: PipelineFile): Pipeline {
  const written = readYaml(file, pipelineKeys);
  const { source, positive, test, features, ignore, charts, promote, prepare } = written.value;
  const divided = divideStages(written);
  const label = written.value.label ?? impliedLabel(divided, written);
  checkFeatures(divided, label, written);
  return {
    ...{ source, positive, test, features, ignore, charts, promote, label, ...divided },
    prepare: prepare.flatMap(toSteps),
    split: splitOf(written),
    tune: tuningOf(divided, written),
    alone: features ? undefined : loneClassifier(written),
  };
}

function splitOf({ value: { split, test }, faultAt }: Written): SplitOptions | undefined {
  if (split === 'none') return undefined;
  if (test && split) throw faultAt(['split'], 'test takes the place of a split. Remove one of them');
  return test ? undefined : (split ?? { train: DEFAULT_TRAIN_SHARE, seed: DEFAULT_SEED });
}

/** With automatic stages the penalty is chosen by cross-validation, unless the pipeline settles it. */
function tuningOf({ stages, classifier }: Stages, written: Written): TuneOptions | undefined {
  const { tune } = written.value;
  if (tune === 'none') return undefined;
  if (classifier.solver === 'gradient-descent') {
    if (!tune) return undefined;
    throw written.faultAt(
      ['tune'],
      "solver: gradient-descent can't be tuned. Remove tune, or remove solver to use the default one",
    );
  }
  if (stages.length > 0 || loneClassifierGives('regParam', written)) return tune;
  return { ...(tune ?? tuneOptions.parse({})), grid: tune?.grid ?? 'auto' };
}

function loneClassifier({ value: { stages, tune } }: Written): Pipeline['alone'] {
  const [type, params] = Object.entries(stages[0] ?? {})[0] ?? [];
  if (type !== 'LogisticRegression') return undefined;
  return {
    classifier: logisticRegressionParams.parse(params ?? {}),
    tune: tune === 'none' ? undefined : tune,
  };
}

function loneClassifierGives(param: string, { isWritten }: Written): boolean {
  return isWritten(['stages', 0, 'LogisticRegression', param]);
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

function divideStages(written: Written): Stages {
  const entries = written.value.stages.map((entry) => Object.entries(entry)[0]);
  const specs = entries.map(([type, params = {}]) => (isStageType(type) ? { type, params } : undefined));
  const at = specs.indexOf(undefined);
  if (at < 0 && specs.length > 0)
    throw written.faultAt(['stages'], 'there is no classifier. End the list with `- LogisticRegression`');

  const automatic = Object.entries(AUTOMATIC_CLASSIFIER).filter(
    ([param]) => at <= 0 && !loneClassifierGives(param, written),
  );
  const classifier = logisticRegressionParams.parse({
    ...entries[at]?.[1],
    ...Object.fromEntries(automatic),
  });
  return {
    stages: specs.slice(0, at).filter((spec) => spec !== undefined),
    classifier,
    afterStages: specs
      .slice(at + 1)
      .map((spec, i) =>
        afterStage(spec, classifier, (message) => written.faultAt(['stages', at + 1 + i], message)),
      ),
  };
}

function afterStage(
  spec: StageSpec | undefined,
  { predictionCol }: LogisticRegressionParams,
  fault: (message: string) => Error,
): StageSpec {
  const { reads, writes } = spec ? stageColumns(spec) : { reads: [], writes: [] };
  if (spec?.type !== 'IndexToString' || reads === 'all' || !includesName(reads, predictionCol))
    throw fault(`only an IndexToString of ${quote(predictionCol)} may follow LogisticRegression`);
  const taken = writes.find((name) => ANSWER_KEYS.includes(name));
  if (taken) throw fault(`every answer already has the key ${quote(taken)}. Choose another outputCol`);
  return spec;
}

/** As in Spark: a formula's response, or else the classifier's labelCol, which a StringIndexer may make. */
function impliedLabel({ stages, classifier }: Stages, written: Written): string {
  if (stages.length === 0 && !loneClassifierGives('labelCol', written))
    throw written.faultAt([], 'the pipeline has no label. Add one, such as `label: churned`');
  const column = formulaResponse(stages) ?? classifier.labelCol;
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
