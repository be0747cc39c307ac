import { curlLine } from '../../shared/app/api/curl.ts';
import { modelIndex } from '../../shared/app/registry/model-index.ts';
import { findVersion, readVersion } from '../../shared/app/registry/versions.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { ignoreUserError } from '../../shared/errors.ts';
import type { Model } from '../../shared/model/model.ts';
import { taskOf } from '../../shared/tasks/registry.ts';
import { describeRelease, describeSummary, type Release } from '../terminal/describe.ts';
import { noteRemarks, print } from '../terminal/output.ts';

const INTERVAL = 0.9;

/** A version's metrics, and how to call it. By default the live one. */
export async function printUsage(
  storage: Storage,
  api: string,
  name: string,
  release: Release = {},
): Promise<void> {
  const entry = findVersion(name, await modelIndex(storage, name).read(), release.version);
  const model = await readVersion(storage, name, entry);
  const { version, summary, example = {} } = model;
  print(`\n${describeRelease(name, { ...release, version })}`);
  if (summary) print(describeSummary(summary));
  noteRemarks(summary);
  print(`Report: ${api}/models/${name}/versions/${version}/report`);
  const url = new URL(`${api}/models/${name}/predict`);
  if (release.held) url.searchParams.set('version', String(version));
  if (hasInterval(model)) url.searchParams.set('interval', String(INTERVAL));
  print(curlLine(url.href, example));
}

function hasInterval({ target, columns, afterStages }: Model): boolean {
  const { intervals } = taskOf(target).outputs(target, columns, afterStages);
  try {
    intervals?.check(INTERVAL);
    return intervals !== undefined;
  } catch (error) {
    ignoreUserError(error);
    return false;
  }
}
