import { takeLabels } from '../data/prepare/labels.ts';
import type { LabelledSample } from '../data/profile/sample.ts';
import { compileScorer } from '../learners/registry.ts';
import { baseMarginsOf, featuresOf, learnerInputs } from '../model/feature-vector.ts';
import type { Model } from '../model/model.ts';
import { compileStages } from '../stages/compile.ts';
import type { ScoredSample } from '../tasks/task-training.ts';
import type { Design } from './fit-stages.ts';

/** Prepared rows, scored as they were for the metrics: without those that a stage drops. */
export function scoreSample(
  { table, labels }: LabelledSample,
  { stages, fields }: Design,
  { learner, columns }: Model,
): ScoredSample {
  const { table: applied, kept } = compileStages(stages, fields, { keep: learnerInputs(columns) }).apply(
    table,
  );
  const rows = kept ?? Uint32Array.from(labels.keys());
  const features = featuresOf(applied, columns.features);
  const scores = compileScorer(learner)(features, baseMarginsOf(applied, columns.offset));
  return { rows, labels: takeLabels(labels, rows), features, scores };
}
