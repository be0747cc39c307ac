// What has been uploaded for a pipeline, and what its latest run took. Events are judged against the blobs as
// they are now, never by their own content, so that their order and number don't matter.
import { isLogFile } from '../../data/lake/formats.ts';
import { isDataFile } from '../../engine/storage/data-files.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { StoredDocument } from '../../engine/storage/stored-document.ts';
import { pipelineBlobs } from '../../pipeline/spec/pipeline-store.ts';

export const TAKEN_UPLOADS_FORMAT = { format: 'blobfit-uploads', formatVersion: 1 };

/** ETags by `<container>/<path>`. */
export type Uploads = Record<string, string>;

export interface TakenUploads {
  run: string;
  uploads: Uploads;
}

/** Whether a blob below a pipeline's folder may bear on its rows. */
export function isUpload(relativePath: string): boolean {
  return isDataFile(relativePath) || isLogFile(relativePath);
}

export async function currentUploads(storage: Storage, pipeline: string): Promise<Uploads> {
  const uploads: Uploads = {};
  for (const blob of await pipelineBlobs(storage, pipeline)) uploads[`pipelines/${blob.path}`] = blob.etag;
  for await (const blob of storage.container('data').list(`${pipeline}/`)) {
    if (isUpload(blob.path.slice(pipeline.length + 1))) uploads[`data/${blob.path}`] = blob.etag;
  }
  return uploads;
}

export function takenUploads(storage: Storage, pipeline: string): StoredDocument<TakenUploads> {
  return new StoredDocument(storage.container('work'), `uploads/${pipeline}.json`, {
    format: TAKEN_UPLOADS_FORMAT,
    // Losing it costs one run more at worst.
    isWhole: ({ run, uploads }) => typeof run === 'string' && uploads instanceof Object,
  });
}
