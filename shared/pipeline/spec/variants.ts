// A variant is a pipeline with one combination of its stages' tuned parameters written out.

import type { LearnerSpec } from '../../learners/learner.ts';
import type { Candidate, ParamValue } from '../../ml/training.ts';
import { combinations } from '../../ml/tuning/grid.ts';
import type { StageSpec } from '../../stages/stage.ts';

/** A key of the grid whose values each make other examples. */
export interface StageAxis {
  /** As the summary and the report show it. */
  name: string;
  /** An index into the stages. The one after the last is the learner, which names the columns that it reads. */
  stage: number;
  param: string;
  values: ParamValue[];
}

interface Tunable {
  stages: StageSpec[];
  learner: LearnerSpec;
  stageGrid?: StageAxis[];
}

export interface Variant<Own extends Tunable> {
  /** By the names of the axes. */
  values: Candidate['params'];
  pipeline: Own;
}

/** A pipeline that tunes no stage is its own only variant. */
export function variantsOf<Own extends Tunable>(pipeline: Own): Variant<Own>[] {
  const { stageGrid: axes = [], stages, learner } = pipeline;
  const grid = Object.fromEntries(axes.map(({ name, values }) => [name, values]));
  return combinations(grid).map((values) => {
    const writtenOut = <Stage extends { params: object }>(stage: Stage, at: number): Stage => {
      const own = axes.filter((axis) => axis.stage === at).map(({ name, param }) => [param, values[name]]);
      return { ...stage, params: { ...stage.params, ...Object.fromEntries(own) } };
    };
    const changed = { stages: stages.map(writtenOut), learner: writtenOut(learner, stages.length) };
    return { values, pipeline: { ...pipeline, ...changed, stageGrid: undefined } };
  });
}
