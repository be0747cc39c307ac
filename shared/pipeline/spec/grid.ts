// Checks `tune.grid` against the stages it speaks of, and divides it between them and the learner.

import * as z from 'zod';
import type { LearnerSpec } from '../../learners/learner.ts';
import { isLearner, LEARNERS } from '../../learners/registry.ts';
import type { Grid, ParamValue } from '../../ml/training.ts';
import { combinations, describeValues } from '../../ml/tuning/grid.ts';
import { isStageType } from '../../stages/registry.ts';
import type { GridKey } from './grid-keys.ts';
import { faultOfKey, gridKeys, paramsOf, stagesMeant, takes, WRITE_OUT_STAGES } from './grid-keys.ts';
import { PARAM_SCHEMAS } from './learner-keys.ts';
import { withParams } from './pipeline.ts';
import { type FaultAt, issueWith } from './read-yaml.ts';
import type { StageAxis } from './variants.ts';

const MAX_CANDIDATES = 200;

type Axis = StageAxis & Pick<GridKey, 'path'>;
type Listed = readonly { type: string; params: object }[];

export interface DividedGrid {
  /** The parameters that are tried on the same examples. */
  grid: Grid;
  /** Those that change the examples. */
  stageGrid: StageAxis[];
}

/** `stages` are all of the pipeline's, with its learner. Every candidate must be one that could be written out. */
export function divideGrid(written: object, stages: Listed, faultAt: FaultAt): DividedGrid {
  const types = stages.map(({ type }) => type);
  const axes = gridKeys(written).map((key) => axisOf(key, types, faultAt));
  for (const axis of axes) {
    const first = axes.find(({ stage, param }) => stage === axis.stage && param === axis.param);
    if (first && first !== axis)
      throw faultAt(axis.path, `${first.path.slice(2).join('.')} is the same parameter. Remove one of them`);
  }
  if (axes.reduce((count, { values }) => count * values.length, 1) > MAX_CANDIDATES)
    throw faultAt(
      ['tune', 'grid'],
      `The grid has more than ${MAX_CANDIDATES} combinations. List fewer values.`,
    );
  for (const [at, stage] of stages.entries()) {
    const own = axes.filter((axis) => axis.stage === at);
    if (own.length > 0) checkCombinations(stage, own, faultAt);
  }

  const changesExamples = ({ stage, param }: Axis) => !isLearner(types[stage]) || param.endsWith('Col');
  const ofStages = axes.filter(changesExamples);
  if (ofStages.length > 0 && isLearner(types[0]))
    throw faultAt(ofStages[0].path, `the stages depend on ${ofStages[0].param}. ${WRITE_OUT_STAGES}`);
  return {
    grid: gridOf(axes.filter((axis) => !changesExamples(axis))),
    stageGrid: ofStages.map(({ path: _path, ...axis }) => axis),
  };
}

const gridOf = (axes: readonly Axis[]): Grid =>
  Object.fromEntries(axes.map(({ param, values }) => [param, values]));

function axisOf(key: GridKey, types: readonly string[], faultAt: FaultAt): Axis {
  const fault = faultOfKey(key, types);
  if (fault) throw faultAt(key.path, fault);
  const [stage] = stagesMeant(key, types);
  const { path, param } = key;
  const name = isLearner(types[stage]) ? param : key.name;
  return { path, name, stage, param, values: valuesOf(key, types[stage], faultAt) };
}

function valuesOf(key: GridKey, type: string, faultAt: FaultAt): ParamValue[] {
  const { path, param, values } = key;
  const schema = paramsOf(type).get(param) as z.ZodType<ParamValue>;
  const list = z.array(schema).min(1, 'list at least one value');
  const issue = issueWith(list, values);
  if (!issue) return list.parse(values);
  const other = Object.keys(LEARNERS).find((learner) => isLearner(type) && takes(learner, key));
  const advice = [
    issue.message.replace(/\.$/, ''),
    Array.isArray(values) &&
      schema.safeParse(values).success &&
      `One value of ${param} is itself a list, so list the lists to try: [[…], […]]`,
    other && `For these values, make ${other} the learner under stages`,
  ];
  throw faultAt([...path, ...issue.path], advice.filter(Boolean).join('. '));
}

/** Values that will each do may not go together, or with the stage's other parameters. */
function checkCombinations({ type, params }: Listed[number], axes: readonly Axis[], faultAt: FaultAt): void {
  for (const values of combinations(gridOf(axes))) {
    const candidate: object = { ...params, ...values };
    const issue = issueWith(PARAM_SCHEMAS[type], candidate);
    const fault = issue?.message ?? LEARNERS[type]?.whyNotTunable?.(candidate as LearnerSpec['params']);
    const { path } = axes.find(({ param }) => param === issue?.path[0]) ?? axes[0];
    if (fault) throw faultAt(path, `${type} can't take ${describeValues(values)}: ${fault}`);
  }
}

const outline = z.looseObject({
  stages: z.array(z.preprocess(withParams, z.record(z.string(), z.looseObject({})))),
  tune: z.looseObject({ grid: z.unknown() }),
});

/**
 * As in Spark, a stage may leave a parameter that it needs to the grid. This gives it the first value, in a file
 * that is not yet checked.
 */
export function withFirstValues(content: object, faultAt: FaultAt): object {
  const { data } = outline.safeParse(content);
  if (!data) return content;
  const types = data.stages.map((entry) => Object.keys(entry)[0]);
  const keys = gridKeys(data.tune.grid);
  const stages = data.stages.map((entry, at) => {
    const type = types[at];
    if (!isStageType(type) || !issueWith(PARAM_SCHEMAS[type], entry[type])) return entry;
    const own = keys.filter((key) => stagesMeant(key, types).includes(at));
    const first = own.map((key) => [key.param, valuesOf(key, type, faultAt)[0]]);
    return { ...entry, [type]: { ...Object.fromEntries(first), ...entry[type] } };
  });
  return { ...content, stages };
}
