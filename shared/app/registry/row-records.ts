// A version's `training-rows.json`, by which the next run tells which rows are new to it.

import { decodeTrainingRows, type TrainingRows } from '../../data/overlap/training-rows.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { ignoreUserError } from '../../errors.ts';
import type { Model } from '../../model/model.ts';
import { type ModelIndex, sha256, versionPath } from './model-index.ts';

/** Undefined for a version that was pushed or made by an earlier release, and for a record that is damaged. */
export async function readTrainingRows(
  storage: Storage,
  name: string,
  index: ModelIndex | undefined,
  { version }: Model,
): Promise<TrainingRows | undefined> {
  const expected = index?.versions.find((entry) => entry.version === version)?.trainingRowsSha256;
  const path = versionPath(name, version, 'training-rows.json');
  const blob = expected && (await storage.container('models').download(path));
  if (!blob || sha256(blob.bytes) !== expected) return undefined;
  try {
    return decodeTrainingRows(blob.bytes, `models/${path}`);
  } catch (error) {
    return ignoreUserError(error);
  }
}
