import { BlobServiceClient, type ContainerClient, RestError } from '@azure/storage-blob';
import { QueueServiceClient } from '@azure/storage-queue';

// The SDK's own first pause is 4 s. These tries span about 2.5 s; pollers outlast anything longer.
const retryOptions = { maxTries: 6, retryDelayInMs: 100, maxRetryDelayInMs: 2000 };

/** Where Azure's host too keeps its receipts and the status of its timers. */
export const HOSTS_CONTAINER = 'azure-webjobs-hosts';

export interface HostStorage {
  blobs: BlobServiceClient;
  queues: QueueServiceClient;
}

export function connectStorage(connectionString: string): HostStorage {
  return {
    blobs: BlobServiceClient.fromConnectionString(connectionString, { retryOptions }),
    queues: QueueServiceClient.fromConnectionString(connectionString, { retryOptions }),
  };
}

/** Resolves to undefined if storage answers with one of these statuses. */
export async function unlessStatus<T>(statuses: number[], request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof RestError && statuses.includes(error.statusCode ?? 0)) return undefined;
    throw error;
  }
}

export interface ListedBlob {
  name: string;
  etag: string;
  metadata?: Record<string, string>;
}

/** A missing container is empty. ETags come quoted, as in every other response. */
export async function listBlobs(
  container: ContainerClient,
  options: { prefix?: string; includeMetadata?: boolean },
): Promise<ListedBlob[]> {
  const list = async () => {
    const blobs: ListedBlob[] = [];
    for await (const { name, properties, metadata } of container.listBlobsFlat(options)) {
      blobs.push({ name, etag: `"${properties.etag.replaceAll('"', '')}"`, metadata });
    }
    return blobs;
  };
  return (await unlessStatus([404], list())) ?? [];
}
