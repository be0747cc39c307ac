import type { BlobPattern } from './blob-pattern.ts';
import { startPoller } from './poller.ts';
import type { Runtime, Service } from './runtime.ts';
import { HOSTS_CONTAINER, type ListedBlob, listBlobs, unlessStatus } from './storage.ts';

const RECEIPT_FOLDER = 'blobreceipts/local/';
const SCAN_MS = 300;
const MAX_SCAN_MS = 3000;
/** Keeps the cost of watching level as the containers fill. */
const PAUSE_MS_PER_BLOB = 2;
/** Receipts are listed again only to notice those that someone deleted. */
const SCANS_PER_RECEIPT_LISTING = 8;

/** Calls `announce` at least once for each version of each matching blob, then leaves a receipt with its ETag. */
export function watchBlobs<Watch extends { id: string; pattern: BlobPattern }>(
  { storage, log }: Runtime,
  watches: Watch[],
  announce: (watch: Watch, blob: ListedBlob) => Promise<void>,
): Service {
  const receiptStore = storage.blobs.getContainerClient(HOSTS_CONTAINER);
  let receipts = new Map<string, string | undefined>();
  let scans = 0;

  const announceOnce = async (watch: Watch, blob: ListedBlob) => {
    const name = `${RECEIPT_FOLDER}${watch.id}/${watch.pattern.container}/${blob.name}`;
    const etag = blob.etag.replaceAll('"', '');
    if (receipts.get(name) === etag) return;
    const receipt = receiptStore.getBlockBlobClient(name);
    // Another host may have seen it first.
    if ((await unlessStatus([404], receipt.getProperties()))?.metadata?.etag !== etag) {
      await announce(watch, blob);
      const write = () => receipt.upload('', 0, { metadata: { etag } });
      if (!(await unlessStatus([404], write()))) await receiptStore.createIfNotExists().then(write);
    }
    receipts.set(name, etag);
  };

  return startPoller('Watching for blobs', log, async () => {
    if (scans++ % SCANS_PER_RECEIPT_LISTING === 0) {
      const listed = await listBlobs(receiptStore, { prefix: RECEIPT_FOLDER, includeMetadata: true });
      receipts = new Map(listed.map(({ name, metadata }) => [name, metadata?.etag]));
    }
    let seen = 0;
    for (const watch of watches) {
      const { container, prefix, match } = watch.pattern;
      const blobs = await listBlobs(storage.blobs.getContainerClient(container), { prefix });
      for (const blob of blobs) if (match(blob.name)) await announceOnce(watch, blob);
      seen += blobs.length;
    }
    return Math.min(SCAN_MS + seen * PAUSE_MS_PER_BLOB, MAX_SCAN_MS);
  });
}
