import { drawForRows } from '../data/prepare/draw.ts';
import { knownRows, takeLabels } from '../data/prepare/labels.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { Role } from '../data/source/plan.ts';
import { isNumberColumn } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import { takeRows, takeValues } from '../data/table/take.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { quote, UserError } from '../errors.ts';
import { LEARNERS } from '../learners/registry.ts';
import { type ExampleSet, type Examples, examplesRef, featureRows } from '../ml/examples.ts';
import {
  baseMarginsOf,
  featuresOf,
  firstUnusableRow,
  learnerInputs,
  unusableRow,
} from '../model/feature-vector.ts';
import { compileStages } from '../stages/compile.ts';
import { describeFeatures } from '../stages/features.ts';
import { mergeUnseen, type Unseen } from '../stages/unseen.ts';
import { sum } from '../sum.ts';
import { countExamples, type ExampleCounts, exampleSet, mergeCounts, trainingSet } from './example-counts.ts';
import type { TrainingRequest } from './fit-request.ts';
import type { Design } from './fit-stages.ts';
import { memberSets, storeSides } from './members.ts';
import {
  byRole,
  loadPrepared,
  namingFileRows,
  type PreparedShard,
  releasePrepared,
} from './prepared-shards.ts';
import type { EncodeLabels } from './row-sample.ts';
import { labelEncoder, mergeSamples, sampleShard } from './row-sample.ts';
import type { Members } from './selection-flow.ts';
import { mergeSketches, type RowSketch, sketchShard } from './sketch-rows.ts';

interface SetSummary extends ExampleCounts {
  /** Those of the entries that the learner's base reads. */
  baseEntries: number;
  unseen: Unseen[];
  sample: LabelledSample;
}

export type Featurized = Record<Role, SetSummary> & { sketch: RowSketch };

const examplesKey = (role: Role) => ({ key: `examples/${role}` });

export const featurizeShards: PassWork<Ref<Design>, Featurized> = {
  async map(ref, index, context) {
    const design = await context.work.get(ref);
    const shard = await loadPrepared(design, index, context);
    await releasePrepared(design, index, context);
    const encode = await labelEncoder(design.target);
    const made = byRole((role) => namingFileRows(shard, role, () => featurize(shard, role, design, encode)));
    await Promise.all(
      (['train', 'test'] as const).map((role) =>
        context.work.put(examplesRef(examplesKey(role), index), made[role].examples),
      ),
    );
    const store = (role: Role, ...sides: ('base' | 'others')[]) =>
      storeSides(made[role].examples, { set: examplesKey(role), shard: index, sides }, design, context.work);
    const baseEntries = { train: await store('train', 'base', 'others'), test: await store('test', 'base') };
    const sets = byRole((role) => {
      const { examples, unseen } = made[role];
      return {
        ...countExamples(examples, design.target),
        baseEntries: baseEntries[role],
        unseen,
        sample: sampleShard(shard, role, design, encode),
      };
    });
    return { ...sets, sketch: await sketchShard(shard, design, context) };
  },

  merge: (parts) => ({
    sketch: mergeSketches(parts.map(({ sketch }) => sketch)),
    ...byRole((role) => {
      const sets = parts.map((part) => part[role]);
      return {
        ...mergeCounts(sets),
        baseEntries: sum(sets.map((set) => set.baseEntries)),
        unseen: mergeUnseen(sets.map((set) => set.unseen)),
        sample: mergeSamples(sets.map((set) => set.sample)),
      };
    }),
  }),
};

export async function gatherExamples(
  refs: { design: Ref<Design>; featurized: Ref<Featurized> },
  { work }: StepContext,
): Promise<{ request: TrainingRequest; test?: ExampleSet; members?: Members }> {
  const [design, featurized] = await Promise.all([work.get(refs.design), work.get(refs.featurized)]);
  const examples = trainingSet(examplesKey('train'), featurized.train, design);
  const test = exampleSet(examplesKey('test'), featurized.test, design);
  const { pipeline, target, tuning } = design;
  const { learner, tune } = pipeline;
  const hasTest = test.rows > 0;
  return {
    request: {
      examples,
      learner,
      target: await work.put('target', target),
      tune: tuning ? undefined : tune,
      tuning,
    },
    test: hasTest ? test : undefined,
    members: LEARNERS[learner.type].members && {
      sets: memberSets(examples, featurized.train.baseEntries, design),
      baseTest: hasTest ? memberSets(test, featurized.test.baseEntries, design).base : undefined,
      tune,
    },
  };
}

export function featurize(
  shard: PreparedShard,
  role: Role,
  design: Design,
  encode: EncodeLabels,
): { examples: Examples; unseen: Unseen[] } {
  const { stages, fields, pipeline } = design;
  const { featuresCol, weightCol, offsetCol } = pipeline.learner.params;
  const { table, numbers, label } = shard[role];
  const isWeighted = weightCol !== undefined && role === 'train';
  const read = learnerInputs({ features: featuresCol, offset: offsetCol });
  const {
    kept,
    unseen,
    table: applied,
  } = compileStages(stages, fields, { keep: isWeighted ? [...read, weightCol] : read }).apply(table);
  const rowOf = (row: number) => (kept ? kept[row] : row) + 1;

  let features = featuresOf(applied, featuresCol);
  const { type } = pipeline.learner;
  const row = firstUnusableRow(features, type);
  if (row >= 0) {
    const described = describeFeatures(stages, fields, featuresCol);
    const { code, message, location } = unusableRow(features, row, described, type);
    throw new UserError(code, message, { ...location, row: rowOf(row) });
  }

  let baseMargins = offsetsOf(applied, offsetCol, rowOf);
  let labels = encode(kept ? takeRows(label, kept) : label);
  let rowNumbers = kept ? takeValues(numbers, kept) : numbers;
  // Only a test row can have a label that the task has no encoding for.
  const known = knownRows(labels);
  if (known) {
    baseMargins &&= takeValues(baseMargins, known);
    [features, labels, rowNumbers] = [
      takeRows(features, known),
      takeLabels(labels, known),
      takeValues(rowNumbers, known),
    ];
  }
  const draws = drawForRows(
    { purpose: 'examples', seed: pipeline.split?.seed ?? 0, file: shard.file },
    rowNumbers,
  );
  return {
    examples: {
      features: featureRows(features),
      labels,
      baseMargins,
      draws,
      weights: isWeighted ? weightsOf(applied, weightCol, rowOf) : undefined,
    },
    unseen,
  };
}

function offsetsOf(table: Table, name: string | undefined, rowOf: (row: number) => number) {
  try {
    return baseMarginsOf(table, name);
  } catch (error) {
    if (!(error instanceof UserError) || error.location.row === undefined) throw error;
    throw new UserError(error.code, error.message, { ...error.location, row: rowOf(error.location.row - 1) });
  }
}

function weightsOf(table: Table, name: string, rowOf: (row: number) => number): Float64Array {
  const column = table.column(name);
  if (!isNumberColumn(column)) {
    throw new UserError(
      'wrong-type',
      `weightCol ${quote(name)} has the type ${column.type}. Name a column of numbers.`,
      { column: name },
    );
  }
  const bad = column.values.findIndex(
    (weight, row) => column.nulls?.[row] === 1 || !(weight >= 0 && weight < Infinity),
  );
  if (bad < 0) return column.values;
  const message = `the weight in ${quote(name)} is ${column.nulls?.[bad] ? 'null' : column.values[bad]}. A weight is a number from 0: filter such rows out, or derive one.`;
  throw new UserError('bad-value', message, { row: rowOf(bad), column: name });
}
