// Which of the saved stages are the learner: one of Spark's models, or several of them that together make one of ours.

import type { SavedStage } from '../../data/formats/spark-ml/saved-stage.ts';
import { UserError } from '../../errors.ts';
import type { Imported } from '../../learners/learner.ts';
import { LEARNERS } from '../../learners/registry.ts';

/** By the class that Spark saves them as. */
export const LEARNER_TYPES = new Map(
  Object.entries(LEARNERS).flatMap(([type, { sparkModel }]) => (sparkModel ? [[sparkModel, type]] : [])),
);

export interface ImportedLearner extends Imported {
  type: string;
  /** The places of the stage that reads its features, and of the one that predicts. */
  first: number;
  last: number;
}

export async function importLearner(saved: readonly SavedStage[]): Promise<ImportedLearner> {
  const isModel = ({ name }: SavedStage) => LEARNER_TYPES.has(name);
  const [first, last] = [saved.findIndex(isModel), saved.findLastIndex(isModel)];
  if (first < 0) {
    throw new UserError(
      'no-classifier',
      `The model has no ${[...LEARNER_TYPES.keys()].join(' or ')}. Save a PipelineModel that ends in one, or name the learner's folder after this one.`,
    );
  }
  const wanted = first === last ? saved[last].name : undefined;
  for (const [type, { sparkModel, interop }] of Object.entries(LEARNERS)) {
    if (sparkModel !== wanted) continue;
    const imported = await (await interop()).fromSpark(saved[last], saved.slice(first, last));
    if (imported) return { ...imported, type, first, last };
  }
  const [one, other] = [first, last].map((at) => `${saved[at].name} (${saved[at].path})`);
  throw new UserError(
    'unsupported-stage',
    `${other} comes after the learner ${one}. Several learners can run together only as blobfit's own exports lay them out. Save a model with one.`,
  );
}
