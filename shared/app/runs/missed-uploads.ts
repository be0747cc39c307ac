// Does for an upload what its event would have done, had that not been poisoned or lost.
import type { BlobInfo } from '../../engine/storage/blob-store.ts';
import type { ContainerName, Storage } from '../../engine/storage/storage.ts';
import { runId } from '../run-id.ts';
import { type IngestServices, ingest, pipelineOf } from './ingest.ts';
import { NO_PIPELINE } from './reason-to-wait.ts';
import { scoringRunName } from './request-scoring.ts';
import { RunStore } from './run-store.ts';
import type { Visitor } from './scan.ts';
import { takenUploads, type Uploads } from './uploads.ts';

/** The uploads of a pipeline that need no new run. */
interface Covered {
  taken: Uploads;
  /** And all that were made up to this time. */
  until: number;
}

type OnRun = (container: ContainerName, run: string) => void;

/** The two share what they have read, so that a pipeline gets one run. They serve for one tick. */
export function missedTraining(
  services: IngestServices,
  onRun: OnRun,
): Record<'pipelines' | 'data', Visitor> {
  const known = new Map<string, Covered>();
  return {
    pipelines: visitorOf('pipelines', known, services, onRun),
    data: visitorOf('data', known, services, onRun),
  };
}

function visitorOf(
  container: ContainerName,
  known: Map<string, Covered>,
  services: IngestServices,
  onRun: OnRun,
): Visitor {
  function canSkip({ path, etag, modified }: BlobInfo): boolean {
    const pipeline = pipelineOf({ container, path });
    if (pipeline === undefined) return true;
    const covered = known.get(pipeline);
    return !!covered && (covered.taken[`${container}/${path}`] === etag || modified <= covered.until);
  }

  async function visit(blob: BlobInfo): Promise<boolean> {
    const event = { container, path: blob.path };
    const pipeline = pipelineOf(event) ?? '';
    if (!known.has(pipeline)) known.set(pipeline, await coveredUploads(services.storage, pipeline));
    if (canSkip(blob)) return true;
    const outcome = await ingest(event, services);
    if ('run' in outcome) onRun(container, outcome.run);
    if ('run' in outcome || outcome.ignored === NO_PIPELINE)
      known.set(pipeline, { taken: {}, until: Number.POSITIVE_INFINITY });
    return true;
  }

  return { canSkip, visit };
}

async function coveredUploads(storage: Storage, pipeline: string): Promise<Covered> {
  const [taken, last] = await Promise.all([
    takenUploads(storage, pipeline).read(),
    new RunStore(storage).lastTraining(pipeline),
  ]);
  // A run that ends in the queue, as a cancelled one may, records nothing of the uploads that had joined it.
  const until = last?.finishedAt && !last.startedAt ? Date.parse(last.finishedAt) : 0;
  return { taken: taken?.uploads ?? {}, until };
}

export function missedScoring(services: IngestServices, onRun: OnRun): Visitor {
  const { storage } = services;
  const eventOf = ({ path }: BlobInfo) => ({ container: 'score', path });
  return {
    canSkip: (blob) => blob.size === 0 || pipelineOf(eventOf(blob)) === undefined,
    async visit(blob) {
      const name = scoringRunName(pipelineOf(eventOf(blob)) ?? '', blob);
      if (await new RunStore(storage).get(runId(name))) return true;
      // The record of its run may have been deleted.
      const output = await storage.container('predictions').stat(blob.path);
      if (output && output.modified > blob.modified) return true;
      const outcome = await ingest(eventOf(blob), services);
      if ('run' in outcome) onRun('score', outcome.run);
      return true;
    },
  };
}
