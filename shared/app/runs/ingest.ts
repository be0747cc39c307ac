import { setTimeout as delay } from 'node:timers/promises';
import { digest } from '../../engine/flow/digest.ts';
import type { Settings } from '../../engine/settings.ts';
import { BlobConflict } from '../../engine/storage/blob-store.ts';
import { isDataFile } from '../../engine/storage/data-files.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { quote, toFailure, UserError } from '../../errors.ts';
import { NAME_PATTERN } from '../../names.ts';
import { PIPELINE_EXTENSIONS } from '../../pipeline/spec/pipeline-store.ts';
import { reasonToWait } from './reason-to-wait.ts';
import { type Launch, requestTraining } from './request-run.ts';
import { requestScoring } from './request-scoring.ts';
import { RunStore } from './run-store.ts';
import { isUpload, takenUploads } from './uploads.ts';

/** The host's own five attempts at an event are over in half a second. */
const PATIENCE_MILLISECONDS = 130_000;
const FIRST_PAUSE_MILLISECONDS = 250;
const MAX_PAUSE_MILLISECONDS = 10_000;

export interface BlobEvent {
  container: string;
  path: string;
}

export interface IngestServices {
  storage: Storage;
  launch: Launch;
  settings: Settings;
}

export type Ingested = { run: string } | { ignored: string; advice?: string };

/** Rides out two minutes of trouble with storage or with Durable Functions. */
export async function ingestPatiently(
  event: BlobEvent,
  services: IngestServices,
  onFault: (error: unknown) => void,
): Promise<Ingested> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(2 * pause, MAX_PAUSE_MILLISECONDS)) {
    try {
      return await ingest(event, services);
    } catch (error) {
      if (error instanceof UserError || Date.now() > deadline) throw error;
      onFault(error);
    }
    await delay(pause);
  }
}

/** Starts or joins a run, unless the blob as it is now gives no reason to. */
export async function ingest(event: BlobEvent, services: IngestServices): Promise<Ingested> {
  const { storage, launch } = services;
  const { container, path } = event;
  const pipeline = pipelineOf(event);
  if (pipeline !== undefined && container === 'score') return ingestToScore(pipeline, path, services);
  if (pipeline === undefined || (container !== 'data' && container !== 'pipelines'))
    return { ignored: 'not a pipeline or its data', advice: adviceOn(event) };
  const blob = await storage.container(container).stat(path);
  if (!blob) return { ignored: 'deleted since' };
  const trigger = `${container}/${path}`;
  const taken = await takenUploads(storage, pipeline).read();
  if (taken?.uploads[trigger] === blob.etag) return { ignored: 'already taken by a run' };

  let urgent = false;
  try {
    const reason = await reasonToWait(pipeline, container === 'data' ? blob : undefined, services);
    if (reason) return { ignored: reason };
  } catch (error) {
    if (error instanceof BlobConflict) return { ignored: 'overwritten since' };
    if (!(error instanceof UserError)) throw error;
    // The run will meet the same fault and record it, and need not wait for more uploads to do so.
    urgent = true;
  }
  return { run: (await requestTraining(storage, launch, { pipeline, trigger, urgent })).id };
}

async function ingestToScore(
  pipeline: string,
  path: string,
  { storage, launch }: IngestServices,
): Promise<Ingested> {
  const blob = await storage.container('score').stat(path);
  if (!blob) return { ignored: 'deleted since' };
  // With a hierarchical namespace, folders are empty blobs, and so is every file before its first flush.
  if (blob.size === 0) return { ignored: 'empty' };
  return { run: (await requestScoring(storage, launch, pipeline, blob)).id };
}

/** The host has given up on an event. Left on the poison queue, nobody would see it. */
export async function recordPoisonedEvent(
  event: BlobEvent,
  etag: string,
  storage: Storage,
): Promise<Ingested> {
  const pipeline = pipelineOf(event);
  if (pipeline === undefined) return { ignored: 'not a pipeline or its data' };
  const trigger = `${event.container}/${event.path}`;
  const message = `The upload of ${trigger} could not be handled in five attempts; the app's log has the cause. Once that is mended, the app starts its run unasked, for up to a week.`;
  const { id } = await new RunStore(storage).create(
    { pipeline, kind: 'event', serial: digest([trigger, etag]).slice(0, 12) },
    {
      trigger,
      status: 'failed',
      error: toFailure(new UserError('poisoned-event', message)),
      finishedAt: new Date().toISOString(),
    },
  );
  return { run: id };
}

/** A misplaced upload belongs to no pipeline, so there is no run whose record could say what is wrong. */
function adviceOn({ container, path }: BlobEvent): string | undefined {
  // A name without an extension may mark a folder.
  if (!isDataFile(path) || !path.includes('.')) return undefined;
  const place = container === 'pipelines' ? 'pipelines/<name>.yaml' : `${container}/<name>/<file>`;
  return `${quote(`${container}/${path}`)} starts nothing. Upload it as ${place}, with a name of up to 63 letters, digits, "-" and "_".`;
}

export function pipelineOf({ container, path }: BlobEvent): string | undefined {
  const cut = container === 'pipelines' ? path.lastIndexOf('.') : path.indexOf('/');
  const name = path.slice(0, Math.max(0, cut));
  const fits =
    container === 'pipelines'
      ? PIPELINE_EXTENSIONS.includes(path.slice(cut))
      : (container === 'data' ? isUpload : isDataFile)(path.slice(cut + 1));
  return fits && NAME_PATTERN.test(name) ? name : undefined;
}
