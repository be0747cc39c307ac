// Visits each blob of a listing once after it has changed, at a bounded cost for each call. A lap through the
// listing, which may take many calls, visits what was modified in one span of time, and the next lap takes the next.
import type { BlobInfo, BlobPage } from '../../engine/storage/blob-store.ts';

const MAX_VISITS = 100;
const MAX_MILLISECONDS = 30_000;
/** Leaves time for a blob's own event, and room for storage's clock to differ from ours. */
const MIN_AGE_MILLISECONDS = 60_000;
/** A blob that never settles must not hold back every later lap. */
export const MAX_AGE_MILLISECONDS = 7 * 24 * 3_600_000;

/** Times are milliseconds since 1970. Between laps there is only `since`. */
export interface Cursor {
  since: number;
  until?: number;
  /** `until`, or just before the oldest blob that needs another visit. */
  nextSince?: number;
  marker?: string;
  /** The last blob of that page that was visited. */
  after?: string;
}

export interface Visitor {
  /** Makes no request, and so does not count as a visit. */
  canSkip?(blob: BlobInfo): boolean;
  /** Says whether the blob is settled. If not, the next lap visits it again. */
  visit(blob: BlobInfo): Promise<boolean>;
}

export async function scan(
  cursor: Cursor,
  listPage: (marker?: string) => Promise<BlobPage>,
  visitor: Visitor,
): Promise<Cursor> {
  const { since, until = Date.now() - MIN_AGE_MILLISECONDS, marker } = cursor;
  let { nextSince = until, after } = cursor;
  const { blobs, next } = await listPage(marker);
  const deadline = performance.now() + MAX_MILLISECONDS;
  let visits = 0;
  for (const blob of blobs.slice(blobs.findIndex(({ path }) => path === after) + 1)) {
    if (blob.modified <= since || blob.modified > until || visitor.canSkip?.(blob)) continue;
    if (visits++ === MAX_VISITS || performance.now() > deadline)
      return { since, until, nextSince, marker, after };
    const isSettled = await visitor.visit(blob);
    if (!isSettled && Date.now() - blob.modified < MAX_AGE_MILLISECONDS)
      nextSince = Math.min(nextSince, blob.modified - 1);
    after = blob.path;
  }
  return next ? { since, until, nextSince, marker: next } : { since: nextSince };
}
