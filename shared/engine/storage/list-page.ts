import type { Settings } from '../settings.ts';
import { azureStorage } from './azure-storage.ts';
import type { BlobPage } from './blob-store.ts';
import type { ContainerName } from './storage.ts';

/** One request of a listing, which another process may go on with later. */
export type ListPage = (container: ContainerName, prefix: string, marker?: string) => Promise<BlobPage>;

/** For the app's own account. The default size is the service's limit. */
export function pageLister(settings: Settings, pageSize?: number): ListPage {
  const storage = azureStorage(settings, { pageSize });
  return async (container, prefix, marker) => {
    for await (const page of storage.container(container).blobPages(prefix, marker)) return page;
    return { blobs: [] };
  };
}
