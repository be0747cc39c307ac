import { EventEmitter } from 'node:events';
import { text } from 'node:stream/consumers';
import type { BlobServiceClient, BlockBlobUploadOptions, ContainerClient } from '@azure/storage-blob';
import { listBlobs, unlessStatus } from '../storage.ts';
import type { Instance, Status } from './instance.ts';

// Hosts list only the active runs, so those that have ended cost them nothing.
const ACTIVE = 'active/';
const ENDED = 'ended/';
const CONFLICT = [404, 409, 412];

export interface StoredRun {
  run: Instance;
  etag: string;
}

/** A task hub's blobs. Emits `changed` when a client in this process has changed a run. */
export class InstanceStore extends EventEmitter<{ changed: [instanceId: string] }> {
  readonly #container: ContainerClient;

  constructor(blobs: BlobServiceClient, hubName: string) {
    super();
    this.#container = blobs.getContainerClient(`${hubName.toLowerCase()}-runs`);
  }

  /** The ETag of each active run, by instance id. */
  async list(): Promise<Map<string, string>> {
    const blobs = await listBlobs(this.#container, { prefix: ACTIVE });
    return new Map(blobs.map(({ name, etag }) => [name.slice(ACTIVE.length), etag]));
  }

  async read(instanceId: string): Promise<StoredRun | undefined> {
    const found = await this.#download<Instance>(ACTIVE + instanceId);
    return found && { run: found.value, etag: found.etag };
  }

  async status(instanceId: string): Promise<Status | undefined> {
    return (
      (await this.read(instanceId))?.run.status ?? (await this.#download<Status>(ENDED + instanceId))?.value
    );
  }

  /** Replaces the version with this ETag, or creates the run. Resolves to undefined if someone else wrote first. */
  async write(run: Instance, etag: string | undefined): Promise<string | undefined> {
    if (!etag) await this.#container.createIfNotExists();
    const conditions = etag ? { ifMatch: etag } : { ifNoneMatch: '*' };
    return (await unlessStatus(CONFLICT, this.#upload(ACTIVE + run.status.instanceId, run, { conditions })))
      ?.etag;
  }

  /** Keeps only the status of a run that has nothing left to do. */
  async retire({ run: { status }, etag }: StoredRun): Promise<void> {
    const metadata = { created: status.createdTime, status: status.runtimeStatus };
    await this.#upload(ENDED + status.instanceId, status, { metadata });
    const conditions = { ifMatch: etag };
    await unlessStatus(CONFLICT, this.#container.deleteBlob(ACTIVE + status.instanceId, { conditions }));
  }

  /** From one listing. A status that was stored without metadata is left out. */
  async ended(): Promise<{ instanceId: string; createdTime: string; runtimeStatus: string }[]> {
    const blobs = await listBlobs(this.#container, { prefix: ENDED, includeMetadata: true });
    return blobs.flatMap(({ name, metadata: { created, status } = {} }) =>
      created ? { instanceId: name.slice(ENDED.length), createdTime: created, runtimeStatus: status } : [],
    );
  }

  /** Spares a later run of the same id that is under way. */
  async purgeEnded(instanceId: string): Promise<void> {
    await this.#container.getBlobClient(ENDED + instanceId).deleteIfExists();
  }

  async purge(instanceId: string): Promise<void> {
    for (const folder of [ACTIVE, ENDED])
      await this.#container.getBlobClient(folder + instanceId).deleteIfExists();
  }

  #upload(name: string, value: unknown, options: BlockBlobUploadOptions) {
    const bytes = Buffer.from(JSON.stringify(value));
    return this.#container.getBlockBlobClient(name).upload(bytes, bytes.length, options);
  }

  async #download<T>(name: string): Promise<{ value: T; etag: string } | undefined> {
    const response = await unlessStatus([404], this.#container.getBlobClient(name).download());
    if (!response?.readableStreamBody || !response.etag) return undefined;
    return { value: JSON.parse(await text(response.readableStreamBody)), etag: response.etag };
  }
}
