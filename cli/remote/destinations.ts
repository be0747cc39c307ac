import { basename } from 'node:path';
import { localLocation } from '../../local/runner/local-files.ts';
import { isUrl, locationBelow } from '../../local/runner/local-job.ts';
import { listSource } from '../../shared/data/lake/list-source.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import { folderOf, pathMatcher } from '../../shared/engine/storage/glob.ts';
import type { Location } from '../../shared/engine/storage/location.ts';
import type { DataFile } from '../../shared/engine/storage/storage.ts';
import { quote, UserError, type Warning } from '../../shared/errors.ts';
import type { Pipeline } from '../../shared/pipeline/spec/parse-pipeline.ts';
import { checked } from '../../shared/train/locations.ts';
import { filesToPush } from './table-files.ts';

/** A place that the pipeline reads, and that gets files. */
export interface Target {
  location: Location;
  except?: Location;
}

export interface Destinations {
  /** The local files by the blob of the data container that each becomes. */
  files: Map<string, DataFile>;
  targets: Target[];
  /** Of the files that were left out. */
  warnings: Warning[];
}

export async function destinations(
  name: string,
  pipeline: Pipeline,
  given: { data: string[]; test: string[] },
): Promise<Destinations> {
  if (given.test.length > 0 && !pipeline.test) {
    throw new UserError(
      'usage',
      'The pipeline has no test files. Add `test: { path: test/ }`, or leave out --test.',
    );
  }
  const home: Location = { place: { kind: 'container', container: 'data' }, path: `${name}/` };
  const source = below(home, pipeline.source.path);
  const test = pipeline.test && below(source, pipeline.test.path);
  const matchers = [source, test].flatMap((location) => (location ? pathMatcher(location.path) : []));

  const files = new Map<string, DataFile>();
  const warnings: Warning[] = [];
  const add = async (path: string, target: Location | undefined) => {
    if (!target)
      throw new UserError('usage', 'The pipeline reads those files from a URL. Push it without them.');
    const location = localLocation(path);
    const listing = await listSource(folderStorage('.'), location, {
      version: target === source ? pipeline.source.version : undefined,
    });
    warnings.push(...checked(listing, location, 'train').warnings);
    const placed = filesToPush(listing, path).map((file) => [blobPath(target.path, file), file] as const);
    if (!placed.some(([blob]) => matchers.some((matches) => matches(blob)))) {
      const message = `The pipeline reads ${quote(`data/${target.path}`)}, and ${path} would not match it. Rename the files, or change the pipeline's path.`;
      throw new UserError('usage', message);
    }
    for (const [blob, file] of placed) {
      if (files.has(blob))
        throw new UserError('usage', `Two files would both become data/${blob}. Rename one.`);
      files.set(blob, file);
    }
  };
  for (const path of given.data) await add(path, source);
  for (const path of given.test) await add(path, test);
  const targets: Target[] = [];
  if (source && given.data.length > 0) targets.push({ location: source, except: test });
  if (test && given.test.length > 0) targets.push({ location: test });
  return { files, targets, warnings };
}

/** Undefined where it is no part of the data container. */
function below(base: Location | undefined, path?: string): Location | undefined {
  return base && !isUrl(path) ? locationBelow(base, path) : undefined;
}

function blobPath(target: string, { relativePath }: DataFile): string {
  const namesTheFile = !target.endsWith('/') && basename(target) === relativePath;
  return namesTheFile ? target : folderOf(target) + relativePath;
}
