import type { Settings } from '../settings.ts';
import { appCredential, ownServiceClient } from './azure-clients.ts';
import { plainError } from './azure-errors.ts';
import type { BlobInfo } from './blob-store.ts';
import { withRetries } from './retry.ts';
import type { ContainerName } from './storage.ts';

export interface BlobPage {
  blobs: BlobInfo[];
  /** The marker of the next page, unless this is the last. */
  next?: string;
}

/** One request of a listing, which another process may go on with later. */
export type ListPage = (container: ContainerName, prefix: string, marker?: string) => Promise<BlobPage>;

/** For the app's own account. The default size is the service's limit. */
export function pageLister(settings: Settings, maxPageSize = 5000): ListPage {
  const service = ownServiceClient(settings, appCredential(settings));
  return async (container, prefix, continuationToken) => {
    const page = await withRetries(({ abortSignal }) =>
      service
        .getContainerClient(container)
        .listBlobsFlat({ prefix, abortSignal })
        .byPage({ continuationToken, maxPageSize })
        .next(),
    ).catch((error) => Promise.reject(plainError(error, container)));
    if (page.done) return { blobs: [] };
    const blobs = page.value.segment.blobItems.map(({ name, properties }) => ({
      path: name,
      size: properties.contentLength ?? 0,
      etag: properties.etag.replaceAll('"', ''),
      modified: properties.lastModified.getTime(),
    }));
    return { blobs, next: page.value.continuationToken || undefined };
  };
}
