// A pipeline's stages without the features that only a base learner's fellow members read.

import { type Field, nameKey } from '../data/table/column.ts';
import { quote, UserError } from '../errors.ts';
import type { LearnerSpec } from '../learners/learner.ts';
import { LEARNERS } from '../learners/registry.ts';
import { stageColumns } from '../stages/columns.ts';
import { describeFeatures } from '../stages/features.ts';
import type { FittedStage } from '../stages/stage.ts';

interface Staged {
  stages: FittedStage[];
  fields: Field[];
  pipeline: { learner: LearnerSpec };
}

/** Undefined where all members read all features. */
export function countBaseFeatures(design: Staged): number | undefined {
  const { stages, fields, pipeline } = design;
  const own = baseStages(design);
  return own === stages ? undefined : describeFeatures(own, fields, pipeline.learner.params.featuresCol).size;
}

export function baseStages({ stages, pipeline: { learner } }: Staged): FittedStage[] {
  const [param, column] = othersColumn(learner) ?? [];
  if (!column) return stages;
  const isColumn = (name: string) => nameKey(name) === nameKey(column);
  const makerOf = (name: string) =>
    stages.findLast((stage) => stageColumns(stage).writes.map(nameKey).includes(nameKey(name)));
  const assembler = makerOf(learner.params.featuresCol);
  const inputCols = assembler?.type === 'VectorAssembler' ? assembler.params.inputCols : [];
  if (inputCols.length < 2 || inputCols.findIndex(isColumn) !== inputCols.length - 1)
    throw new UserError(
      'bad-parameter',
      `${param} is ${quote(column)}, which must be the last of two or more inputCols of the VectorAssembler that makes ${quote(learner.params.featuresCol)}. List it there, or remove ${param}.`,
    );
  const maker = makerOf(column);
  const readsColumn = (stage: FittedStage) => {
    const { reads } = stageColumns(stage);
    return reads === 'all' || reads.some(isColumn);
  };
  const isSpare =
    maker?.type === 'VectorAssembler' &&
    maker.params.handleInvalid !== 'skip' &&
    stages.filter(readsColumn).length === 1;
  return stages
    .filter((stage) => !(isSpare && stage === maker))
    .map((stage) =>
      stage === assembler && stage.type === 'VectorAssembler'
        ? { ...stage, params: { ...stage.params, inputCols: inputCols.slice(0, -1) } }
        : stage,
    );
}

function othersColumn({ type, params }: LearnerSpec): [param: string, column?: string] | undefined {
  const param = LEARNERS[type].members?.othersCol.param;
  return param === undefined ? undefined : [param, Reflect.get(params, param)];
}
