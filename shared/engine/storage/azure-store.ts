import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { BlockBlobClient, BlockBlobUploadOptions, ContainerClient } from '@azure/storage-blob';
import { MIB } from '../../limits.ts';
import type { BlobPage } from './blob-store.ts';
import { BlobConflict, type BlobInfo, type BlobStore, type WriteOptions } from './blob-store.ts';
import { blockId, blocksInTheWay, type Staging, stagingFor } from './blocks.ts';
import type { Link } from './deadline.ts';
import { type Attempt, faultOf, withRetries } from './retry.ts';
import { allocateBytes, forEachPiece, type Parts, receive, transmit } from './transfer.ts';

const CONFLICT_CODES = new Set([
  'ConditionNotMet',
  'BlobAlreadyExists',
  'BlobNotFound',
  'InvalidBlockList',
  'InvalidBlobOrBlock',
]);
/** The service's limit on a blob that is written in one request. */
const MOST_WHOLE_BYTES = 5000 * MIB;
const MOVED_BYTES = 4 * MIB;
/** The SDK shows no progress of a listing. Its usual page has megabytes; this one arrives on a slow link too. */
const SMALL_PAGE = 200;

interface Stamp {
  etag?: string;
  lastModified?: Date;
}

export interface AzureStoreOptions {
  /** Turns a request's last failure into the error that callers see. */
  explain(error: unknown): Error;
  /** Blobs in one page of a listing; the service's own limit is 5,000. */
  pageSize?: number;
  link: Link;
}

/** One container of Blob Storage. Its clients, which go by a path or a prefix, must have their own retries off. */
export class AzureStore implements BlobStore {
  /** By upload and path, so that not every block is sent twice where another tool's are in the way. */
  private readonly detours = new Map<string, Staging>();

  constructor(
    private readonly containerFor: (path: string) => ContainerClient,
    private readonly options: AzureStoreOptions,
  ) {}

  async *list(prefix: string): AsyncIterable<BlobInfo> {
    for await (const { blobs } of this.blobPages(prefix)) yield* blobs;
  }

  /** One request each, from the page that `marker` names. */
  async *blobPages(prefix: string, marker?: string): AsyncIterable<BlobPage> {
    const listing = (abortSignal: AbortSignal) =>
      this.containerFor(prefix).listBlobsFlat({ prefix, abortSignal });
    for await (const { segment, continuationToken } of this.pages(listing, marker)) {
      const blobs = segment.blobItems.map(({ name, properties }) =>
        describe(name, properties.contentLength ?? 0, properties),
      );
      yield { blobs, next: continuationToken || undefined };
    }
  }

  async *listFolders(prefix: string): AsyncIterable<string> {
    const pages = this.pages((abortSignal) =>
      this.containerFor(prefix).listBlobsByHierarchy('/', { prefix, abortSignal }),
    );
    for await (const { segment } of pages) {
      for (const { name } of segment.blobPrefixes ?? []) yield name.slice(prefix.length, -1);
    }
  }

  stat(path: string): Promise<BlobInfo | undefined> {
    return this.request(path, async (blob, { abortSignal }) => {
      const found = await blob.getProperties({ abortSignal }).catch(ignoreMissing);
      return found && describe(path, found.contentLength ?? 0, found);
    });
  }

  download(path: string): Promise<{ bytes: Uint8Array; info: BlobInfo } | undefined> {
    return this.request(path, async (blob, attempt) => {
      const found = await blob
        .download(0, undefined, { abortSignal: attempt.abortSignal })
        .catch(ignoreMissing);
      if (!found) return undefined;
      const info = describe(path, found.contentLength ?? 0, found);
      const bytes = allocateBytes(info.size);
      await receive(found.readableStreamBody, bytes, attempt);
      return { bytes, info };
    });
  }

  async readRange(path: string, etag: string, start: number, end: number): Promise<Uint8Array> {
    const bytes = allocateBytes(Math.max(0, end - start));
    let received = 0;
    await forEachPiece(bytes.length, (from, to) =>
      this.request(path, async (blob, attempt) => {
        const options = { abortSignal: attempt.abortSignal, conditions: { ifMatch: `"${etag}"` } };
        const found = await blob.download(start + from, to - from, options).catch(ignorePastTheEnd);
        const length = found?.contentLength ?? 0;
        await receive(found?.readableStreamBody, bytes.subarray(from, from + length), attempt);
        received += length;
      }),
    );
    if (received === 0 && (await this.stat(path))?.etag !== etag) throw new BlobConflict(path);
    return bytes.subarray(0, received);
  }

  async write(path: string, parts: readonly Uint8Array[], options: WriteOptions = {}): Promise<BlobInfo> {
    const size = parts.reduce((total, part) => total + part.length, 0);
    // One request, not blocks: a commit would discard the blocks of another attempt that writes the same blob.
    return this.writeWhole(path, () => parts, size, options);
  }

  async stageBlock(path: string, upload: string, index: number, bytes: Uint8Array): Promise<void> {
    await this.withStaging(path, upload, (staging) =>
      this.request(staging.path, (blob, attempt) =>
        transmit(
          () => [bytes],
          attempt,
          (body) =>
            blob.stageBlock(blockId(staging, upload, index), body, bytes.length, {
              abortSignal: attempt.abortSignal,
            }),
        ),
      ),
    );
  }

  commitBlocks(path: string, upload: string, count: number, options: WriteOptions = {}): Promise<BlobInfo> {
    return this.withStaging(path, upload, async (staging) => {
      const ids = Array.from({ length: count }, (_, index) => blockId(staging, upload, index));
      const isInPlace = staging.path === path;
      // The blocks outlive a refusal, as they do in place.
      if (!isInPlace && !(await this.meets(path, options))) throw new BlobConflict(path);
      const stamp = await this.replace(
        staging.path,
        isInPlace ? options : {},
        (blob, settings, { deadline }) => {
          deadline.sent(ids.join('<Latest></Latest>').length);
          return blob.commitBlockList(ids, settings);
        },
      );
      const blob = describe(staging.path, (await this.stat(staging.path))?.size ?? 0, stamp);
      return isInPlace ? blob : this.move(blob, path, options);
    });
  }

  async delete(path: string): Promise<void> {
    await this.request(path, (blob, { abortSignal }) =>
      blob.delete({ abortSignal, deleteSnapshots: 'include' }).catch(ignoreMissing),
    );
  }

  /** A refusal may be due to another tool's blocks. If so, the request is made again where they are not in the way. */
  private async withStaging<Result>(
    path: string,
    upload: string,
    send: (staging: Staging) => Promise<Result>,
  ): Promise<Result> {
    const key = `${upload}/${path}`;
    const tried = this.detours.get(key) ?? stagingFor(path, upload);
    try {
      return await send(tried);
    } catch (error) {
      if (!(error instanceof BlobConflict)) throw error;
      const list = await this.request(path, (blob, { abortSignal }) =>
        blob.getBlockList('all', { abortSignal }).catch(ignoreMissing),
      );
      // Where a commit is repeated, its blocks are the committed ones.
      const present = list?.uncommittedBlocks?.[0] ?? list?.committedBlocks?.[0];
      const staging = stagingFor(path, upload, present?.name);
      if (isDeepStrictEqual(staging, tried)) throw error;
      this.detours.set(key, staging);
      return send(staging);
    }
  }

  /** Through this process, since the service's own copy may leave the target empty while it is pending. */
  private async move(source: BlobInfo, path: string, options: WriteOptions): Promise<BlobInfo> {
    const write = (settings: WriteOptions) =>
      this.writeWhole(path, () => this.pieces(source), source.size, settings);
    try {
      if (source.size > MOST_WHOLE_BYTES) throw blocksInTheWay(path);
      return await write(options);
    } catch (error) {
      // For this request, Azurite takes uncommitted blocks for a blob that exists.
      if (!(error instanceof BlobConflict) || options.ifMatch !== null || (await this.stat(path)))
        throw error;
      return await write({ ...options, ifMatch: undefined });
    } finally {
      await this.delete(source.path);
    }
  }

  private async meets(path: string, { ifMatch }: WriteOptions): Promise<boolean> {
    return ifMatch === undefined || ifMatch === ((await this.stat(path))?.etag ?? null);
  }

  private async *pieces({ path, etag, size }: BlobInfo): AsyncIterable<Uint8Array> {
    for (let start = 0; start < size; start += MOVED_BYTES)
      yield await this.readRange(path, etag, start, start + MOVED_BYTES);
  }

  private async writeWhole(
    path: string,
    parts: () => Parts,
    size: number,
    options: WriteOptions,
  ): Promise<BlobInfo> {
    const stamp = await this.replace(path, options, (blob, settings, attempt) =>
      transmit(parts, attempt, (body) => blob.upload(body, size, settings)),
    );
    return describe(path, size, stamp);
  }

  /** A conditional write whose answer was lost fails its own condition when repeated, so it signs the blob. */
  private replace(
    path: string,
    { ifMatch, contentType }: WriteOptions,
    send: (blob: BlockBlobClient, settings: BlockBlobUploadOptions, attempt: Attempt) => Promise<Stamp>,
  ): Promise<Stamp> {
    const writer = randomUUID();
    const condition = ifMatch !== undefined && {
      conditions: ifMatch === null ? { ifNoneMatch: '*' } : { ifMatch: `"${ifMatch}"` },
      metadata: { writer },
    };
    return this.request(path, async (blob, attempt) => {
      const { abortSignal, isRepeat } = attempt;
      try {
        const settings = { ...condition, abortSignal, blobHTTPHeaders: { blobContentType: contentType } };
        return await send(blob, settings, attempt);
      } catch (error) {
        if (!isRepeat || !isConflict(error)) throw error;
        const current = await blob.getProperties({ abortSignal });
        if (current.metadata?.writer !== writer) throw error;
        return current;
      }
    });
  }

  private async request<Result>(
    path: string,
    send: (blob: BlockBlobClient, attempt: Attempt) => Promise<Result>,
  ): Promise<Result> {
    // A URL resolves dot segments, which would lead into another container.
    if (/^$|(^|[/\\])\.\.?([/\\]|$)/.test(path)) throw new Error(`The path ${path} leaves its folder`);
    const blob = this.containerFor(path).getBlockBlobClient(path);
    try {
      return await withRetries((attempt) => send(blob, attempt), this.options.link);
    } catch (error) {
      if (faultOf(error).code === 'BlockCountExceedsLimit') throw blocksInTheWay(path);
      throw isConflict(error) ? new BlobConflict(path) : this.options.explain(error);
    }
  }

  private async *pages<Page extends { continuationToken?: string }>(
    listing: (abortSignal: AbortSignal) => {
      byPage(settings: { continuationToken?: string; maxPageSize?: number }): AsyncIterator<Page>;
    },
    marker?: string,
  ): AsyncIterable<Page> {
    let continuationToken = marker;
    let maxPageSize = this.options.pageSize;
    do {
      const next = await withRetries(({ abortSignal, hasStalled }) => {
        if (hasStalled) maxPageSize ??= SMALL_PAGE;
        return listing(abortSignal).byPage({ continuationToken, maxPageSize }).next();
      }).catch((error) => Promise.reject(this.options.explain(error)));
      if (next.done) return;
      yield next.value;
      continuationToken = next.value.continuationToken;
    } while (continuationToken);
  }
}

/** Headers quote an ETag and listings don't. */
function describe(path: string, size: number, { etag = '', lastModified }: Stamp): BlobInfo {
  return { path, size, etag: etag.replaceAll('"', ''), modified: lastModified?.getTime() ?? 0 };
}

function isConflict(error: unknown): boolean {
  return CONFLICT_CODES.has(faultOf(error).code ?? '');
}

function ignoreMissing(error: unknown): undefined {
  if (faultOf(error).code !== 'BlobNotFound') throw error;
  return undefined;
}

function ignorePastTheEnd(error: unknown): undefined {
  if (faultOf(error).status !== 416) throw error;
  return undefined;
}
