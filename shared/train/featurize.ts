import { drawForRows } from '../data/prepare/draw.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import type { Role } from '../data/source/plan.ts';
import { countCodes } from '../data/table/codes.ts';
import { isNumberColumn } from '../data/table/column.ts';
import { narrowestValues } from '../data/table/counts.ts';
import { firstNonFinite } from '../data/table/finite.ts';
import type { Table } from '../data/table/table.ts';
import { takeCodes, takeRows, takeValues } from '../data/table/take.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { quote, UserError } from '../errors.ts';
import { type ExampleSet, type Examples, examplesRef, featureRows } from '../ml/examples.ts';
import type { TrainingRequest } from '../ml/training.ts';
import { featuresOf, unusableRow } from '../model/feature-vector.ts';
import { compileStages } from '../stages/compile.ts';
import { describeFeatures } from '../stages/features.ts';
import { mergeUnseen, type Unseen } from '../stages/unseen.ts';
import { classIndices, NO_CLASS } from '../tasks/classification/classes.ts';
import { className } from '../words.ts';
import type { Design } from './fit-stages.ts';
import {
  byRole,
  loadPrepared,
  namingFileRows,
  type PreparedShard,
  releasePrepared,
} from './prepared-shards.ts';
import { mergeSamples, sampleShard } from './row-sample.ts';
import { mergeSketches, type RowSketch, sketchShard } from './sketch-rows.ts';

interface SetSummary {
  classCounts: number[];
  entries: number;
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
    const made = byRole((role) => namingFileRows(shard, role, () => featurize(shard, role, design)));
    await Promise.all(
      (['train', 'test'] as const).map((role) =>
        context.work.put(examplesRef(examplesKey(role), index), made[role].examples),
      ),
    );
    const sets = byRole((role) => {
      const { examples, unseen } = made[role];
      return {
        classCounts: [...countCodes(examples.labels, design.classes.length).subarray(1)],
        entries: examples.features.values.length,
        unseen,
        sample: sampleShard(shard, role, design),
      };
    });
    return { ...sets, sketch: await sketchShard(shard, design, context) };
  },

  merge: (parts) => ({
    sketch: mergeSketches(parts.map(({ sketch }) => sketch)),
    ...byRole((role) => {
      const sets = parts.map((part) => part[role]);
      return {
        classCounts: sets[0].classCounts.map((_, index) =>
          sets.reduce((total, set) => total + set.classCounts[index], 0),
        ),
        entries: sets.reduce((total, set) => total + set.entries, 0),
        unseen: mergeUnseen(sets.map((set) => set.unseen)),
        sample: mergeSamples(sets.map((set) => set.sample)),
      };
    }),
  }),
};

export async function gatherExamples(
  refs: { design: Ref<Design>; featurized: Ref<Featurized> },
  { work }: StepContext,
): Promise<{ request: TrainingRequest; test?: ExampleSet }> {
  const [design, featurized] = await Promise.all([work.get(refs.design), work.get(refs.featurized)]);
  const { shards, numFeatures, pipeline, positive, classes } = design;
  const { train, test } = byRole((role): ExampleSet => {
    const { classCounts, entries } = featurized[role];
    const rows = classCounts.reduce((total, count) => total + count, 0);
    return { ...examplesKey(role), shards, rows, entries, numFeatures, classCounts };
  });
  const lost = train.classCounts.indexOf(0);
  if (lost >= 0) {
    const what = train.rows === 0 ? 'training row' : `training row of the class ${className(classes[lost])}`;
    throw new UserError(
      'no-rows',
      `The stages dropped every ${what}. Look at each handleInvalid: skip and WHERE.`,
    );
  }
  return {
    request: { examples: train, params: pipeline.classifier, tune: pipeline.tune, positive },
    test: test.rows > 0 ? test : undefined,
  };
}

function featurize(
  shard: PreparedShard,
  role: Role,
  design: Design,
): { examples: Examples; unseen: Unseen[] } {
  const { stages, fields, classes, pipeline } = design;
  const { featuresCol, weightCol } = pipeline.classifier;
  const { table, numbers, label } = shard[role];
  const isWeighted = weightCol !== undefined && role === 'train';
  const {
    kept,
    unseen,
    table: applied,
  } = compileStages(stages, fields, { keep: isWeighted ? [featuresCol, weightCol] : [featuresCol] }).apply(
    table,
  );
  const rowOf = (row: number) => (kept ? kept[row] : row) + 1;

  let features = featuresOf(applied, featuresCol);
  const values = narrowestValues(features);
  const fault = values instanceof Uint8Array ? -1 : firstNonFinite(values);
  if (fault >= 0) {
    const row = features.offsets.findIndex((offset) => offset > fault) - 1;
    const { code, message, location } = unusableRow(
      features,
      row,
      describeFeatures(stages, fields, featuresCol),
    );
    throw new UserError(code, message, { ...location, row: rowOf(row) });
  }

  let labels = classIndices(kept ? takeRows(label, kept) : label, classes);
  let rowNumbers = kept ? takeValues(numbers, kept) : numbers;
  // Only a test row can have a class that training never saw.
  if (labels.includes(NO_CLASS)) {
    const known = Uint32Array.from(labels.keys()).filter((row) => labels[row] !== NO_CLASS);
    [features, labels, rowNumbers] = [
      takeRows(features, known),
      takeCodes(labels, known),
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
      draws,
      weights: isWeighted ? weightsOf(applied, weightCol, rowOf) : undefined,
    },
    unseen,
  };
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
