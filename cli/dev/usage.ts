import { curlLine } from '../../shared/app/api/curl.ts';
import { modelIndex } from '../../shared/app/registry/model-index.ts';
import { findVersion, readVersion } from '../../shared/app/registry/versions.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { describeRelease, describeSummary, type Release } from '../terminal/describe.ts';
import { noteWarnings, print } from '../terminal/output.ts';

/** A version's metrics, and how to call it. By default the live one. */
export async function printUsage(
  storage: Storage,
  api: string,
  name: string,
  release: Release = {},
): Promise<void> {
  const entry = findVersion(name, await modelIndex(storage, name).read(), release.version);
  const { version, summary, example = {} } = await readVersion(storage, name, entry);
  print(`\n${describeRelease(name, { ...release, version })}`);
  if (summary) print(describeSummary(summary));
  noteWarnings(summary?.warnings ?? []);
  print(`Report: ${api}/models/${name}/versions/${version}/report`);
  print(curlLine(`${api}/models/${name}/predict${release.held ? `?version=${version}` : ''}`, example));
}
