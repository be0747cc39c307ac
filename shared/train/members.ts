// The features of a learner that has members. Its vector may end with some that its base learner does not read, and
// each side then gets examples of its own, so that it is trained exactly as it would be alone.

import { nameKey } from '../data/table/column.ts';
import type { WorkStore } from '../engine/flow/work-store.ts';
import { quote, UserError } from '../errors.ts';
import type { LearnerSpec } from '../learners/learner.ts';
import { baseOf, LEARNERS } from '../learners/registry.ts';
import { type ExampleSet, type Examples, examplesRef } from '../ml/examples.ts';
import type { MemberSets } from '../ml/selector.ts';
import { sliceFeatures } from '../ml/slice-features.ts';
import { stageColumns } from '../stages/columns.ts';
import { describeFeatures } from '../stages/features.ts';
import type { FittedStage } from '../stages/stage.ts';
import type { Design } from './fit-stages.ts';

type Staged = Pick<Design, 'stages' | 'fields' | 'pipeline'>;

const sideKey = ({ key }: Pick<ExampleSet, 'key'>, side: keyof MemberSets) => ({ key: `${key}.${side}` });

/** Undefined where all members read all features. */
export function countBaseFeatures(design: Staged): number | undefined {
  const { stages, fields, pipeline } = design;
  const own = baseStages(design);
  return own === stages ? undefined : describeFeatures(own, fields, pipeline.learner.params.featuresCol).size;
}

/** The design that the base learner would have alone. Any other learner's stays as it is. */
export function baseDesign(design: Design): Design {
  const { pipeline, baseFeatures: numFeatures = design.numFeatures } = design;
  return {
    ...design,
    pipeline: { ...pipeline, learner: baseOf(pipeline.learner) },
    stages: baseStages(design),
    numFeatures,
    arities: aritiesWithin(design, 0, numFeatures),
    baseFeatures: undefined,
  };
}

function baseStages({ stages, pipeline: { learner } }: Staged): FittedStage[] {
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

function aritiesWithin({ arities = {} }: Pick<ExampleSet, 'arities'>, from: number, to: number) {
  const within = Object.entries(arities).filter(([feature]) => +feature >= from && +feature < to);
  return Object.fromEntries(within.map(([feature, arity]) => [+feature - from, arity]));
}

/** Stores these sides of one shard's examples. Gives how many entries the base learner's side has. */
export async function storeSides(
  examples: Examples,
  { set, shard, sides }: { set: Pick<ExampleSet, 'key'>; shard: number; sides: (keyof MemberSets)[] },
  { baseFeatures, numFeatures }: Design,
  work: WorkStore,
): Promise<number> {
  let baseEntries = examples.features.values.length;
  if (baseFeatures === undefined) return baseEntries;
  // One at a time, since each is a copy.
  for (const side of sides) {
    const [from, to] = side === 'base' ? [0, baseFeatures] : [baseFeatures, numFeatures];
    const slice = sliceFeatures(examples, from, to);
    if (side === 'base') baseEntries = slice.features.values.length;
    await work.put(examplesRef(sideKey(set, side), shard), slice);
  }
  return baseEntries;
}

export function memberSets(set: ExampleSet, baseEntries: number, { baseFeatures }: Design): MemberSets {
  if (baseFeatures === undefined) return { base: set, others: set };
  const side = (name: keyof MemberSets, from: number, to: number, entries: number): ExampleSet => ({
    ...set,
    ...sideKey(set, name),
    entries,
    numFeatures: to - from,
    arities: aritiesWithin(set, from, to),
    binaries: undefined,
  });
  return {
    base: side('base', 0, baseFeatures, baseEntries),
    others: side('others', baseFeatures, set.numFeatures, set.entries - baseEntries),
  };
}
