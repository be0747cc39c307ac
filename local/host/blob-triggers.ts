import type { BlobClient, BlobGetPropertiesResponse } from '@azure/storage-blob';
import { type BlobPattern, compileBlobPattern } from './blob-pattern.ts';
import { watchBlobs } from './blob-watcher.ts';
import { type AppFunction, triggeredBy, unsupported } from './load-app.ts';
import { listenToQueue, sendMessage } from './queue-listener.ts';
import type { Runtime, Service } from './runtime.ts';
import { unlessStatus } from './storage.ts';
import type { TypedData } from './worker-protocol.ts';

const EVENT_QUEUE = 'azure-webjobs-blobtrigger-local';
const POISON_QUEUE = 'webjobs-blobtrigger-poison';

/** Azure's own message, which an app meets on the poison queue. */
interface BlobEvent {
  Type: 'BlobTrigger';
  FunctionId: string;
  BlobType: 'BlockBlob';
  ContainerName: string;
  BlobName: string;
  ETag: string;
}

interface BlobTrigger {
  id: string;
  fn: AppFunction;
  pattern: BlobPattern;
}

/** As on Azure, a new blob becomes a queue message, and the queue sees to retries and to hosts that die. */
export function startBlobTriggers(runtime: Runtime): Service[] {
  const triggers = triggeredBy(runtime.app, 'blobTrigger').map((fn): BlobTrigger => {
    if (fn.trigger.source === 'EventGrid') throw unsupported(`the Event Grid source of ${fn.name}`);
    return { id: `Host.Functions.${fn.name}`, fn, pattern: compileBlobPattern(fn.trigger.path ?? '') };
  });
  if (triggers.length === 0) return [];
  const encoding = runtime.settings.queues.messageEncoding === 'none' ? 'utf8' : 'base64';

  const listener = listenToQueue(runtime, {
    queueName: EVENT_QUEUE,
    poisonQueueName: POISON_QUEUE,
    maxDequeueCount: runtime.settings.blobs.poisonBlobThreshold,
    async handle({ messageText }) {
      const event: BlobEvent = JSON.parse(Buffer.from(messageText, encoding).toString());
      const trigger = triggers.find(({ id }) => id === event.FunctionId);
      if (trigger) await fire(runtime, trigger, event);
    },
  });

  const watcher = watchBlobs(runtime, triggers, async ({ id, pattern }, blob) => {
    // Azure's extension reads the rest of the event's URL as a query, and so finds no such blob.
    if (blob.name.includes('?')) return;
    const event: BlobEvent = {
      Type: 'BlobTrigger',
      FunctionId: id,
      BlobType: 'BlockBlob',
      ContainerName: pattern.container,
      BlobName: blob.name,
      ETag: blob.etag,
    };
    await sendMessage(runtime, EVENT_QUEUE, Buffer.from(JSON.stringify(event)).toString(encoding));
    listener.wake();
  });
  return [watcher, listener];
}

async function fire({ storage, invoke }: Runtime, { fn, pattern }: BlobTrigger, event: BlobEvent) {
  const { ContainerName, BlobName } = event;
  const blob = storage.blobs.getContainerClient(ContainerName).getBlobClient(BlobName);
  const properties = await unlessStatus([404], blob.getProperties());
  // A deleted blob fires nothing, and an overwritten one has an event of its own.
  if (properties?.etag !== event.ETag) return;

  const triggerMetadata = describeBlob(blob, event, properties);
  for (const [name, string] of Object.entries(pattern.match(BlobName) ?? {}))
    triggerMetadata[name] = { string };
  if (fn.trigger.properties?.supportsDeferredBinding !== 'true') {
    return invoke(fn, { bytes: await blob.downloadToBuffer() }, { triggerMetadata });
  }
  const content = Buffer.from(JSON.stringify({ Connection: fn.trigger.connection, ContainerName, BlobName }));
  const modelBindingData = {
    version: '1.0',
    source: 'AzureStorageBlobs',
    contentType: 'application/json',
    content,
  };
  return invoke(fn, { modelBindingData }, { triggerMetadata });
}

function describeBlob(
  blob: BlobClient,
  event: BlobEvent,
  { lastModified, createdOn, contentLength, contentType, metadata = {} }: BlobGetPropertiesResponse,
): Record<string, TypedData> {
  const properties = {
    LastModified: lastModified,
    CreatedOn: createdOn,
    Metadata: metadata,
    ContentLength: contentLength,
    ContentType: contentType,
  };
  return {
    BlobTrigger: { string: `${event.ContainerName}/${event.BlobName}` },
    Uri: { json: JSON.stringify(blob.url) },
    Properties: { json: JSON.stringify(properties) },
    Metadata: { json: JSON.stringify(metadata) },
  };
}
