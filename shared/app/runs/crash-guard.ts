// When an instance dies, Durable Functions hands out its activities again, without limit and without a word. So a
// batch, or a step that may be a repeat, leaves a mark while it runs. The marks that outlive it count its crashes.

import { BATCH } from '../../engine/flow/batch.ts';
import { digest } from '../../engine/flow/digest.ts';
import type { Outcome } from '../../engine/flow/flow.ts';
import { BlobConflict, type BlobStore } from '../../engine/storage/blob-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { type DocumentKind, StoredDocument } from '../../engine/storage/stored-document.ts';
import { type Failure, toFailure } from '../../errors.ts';
import { encodeDocument } from '../../stored-format.ts';
import { scratchFolder } from '../run-id.ts';
import { keptCrashing } from './crashes.ts';
import { failRun } from './end-run.ts';

/** Work comes back a minute after its instance has died, so what starts sooner than this needs no mark. */
const PROMPT_MILLISECONDS = 30_000;
/** After the first try, which as a rule has no mark. */
const MAX_CRASHES = 4;

interface Mark {
  tries: number;
}

const MARK: DocumentKind<Mark> = {
  format: { format: 'blobfit-step-tries', formatVersion: 1 },
  isWhole: ({ tries }) => Number.isInteger(tries),
};

export interface Activity {
  run: string;
  resumes: number;
  name: string;
  json: string;
  /** By the orchestrator's clock, in milliseconds since 1970. */
  calledAt: number;
  isRetry: boolean;
}

/** Runs the activities of one instance. */
export class CrashGuard {
  private readonly unfinished = new Set<Promise<unknown>>();
  private lastAlone: Promise<unknown> | undefined;

  constructor(private readonly storage: Storage) {}

  run(activity: Activity, work: () => Promise<Outcome>): Promise<Outcome> {
    const { name, isRetry, calledAt } = activity;
    const isFirst = !isRetry && Date.now() - calledAt < PROMPT_MILLISECONDS;
    if (isFirst && name !== BATCH) return this.admit(work, false);
    return this.runMarked(activity, work).catch((error) => ({ failure: toFailure(error) }));
  }

  private async runMarked(activity: Activity, work: () => Promise<Outcome>): Promise<Outcome> {
    const { run, resumes, name, json } = activity;
    const blobs = this.storage.container('work');
    const path = `${scratchFolder(run, resumes)}tries/${digest([name, json])}`;
    async function workAndUnmark() {
      const outcome = await work();
      // A mark that is left goes with the run's scratch.
      await blobs.delete(path).catch(() => {});
      return outcome;
    }
    return name === BATCH
      ? this.tryOnce(blobs, path, workAndUnmark)
      : this.tryAgain(activity, new StoredDocument(blobs, path, MARK), workAndUnmark);
  }

  /** A batch that comes back finishes nothing. Its calls are then made singly, and each is kept as it ends. */
  private tryOnce(blobs: BlobStore, path: string, work: () => Promise<Outcome>): Promise<Outcome> {
    return this.admit(async () => {
      try {
        await blobs.write(path, [encodeDocument(MARK.format, { tries: 1 })], { ifMatch: null });
      } catch (error) {
        if (error instanceof BlobConflict) return { value: [] };
        throw error;
      }
      return work();
    }, false);
  }

  private async tryAgain(
    { run, name }: Activity,
    mark: StoredDocument<Mark>,
    work: () => Promise<Outcome>,
  ): Promise<Outcome> {
    const crashes = (await mark.read())?.tries ?? 0;
    if (crashes >= MAX_CRASHES) return { failure: await this.giveUp(run, name) };
    // A suspect runs alone, so that it is blamed for no other step's crash and takes no other with it.
    return this.admit(async () => {
      await mark.update(() => ({ tries: crashes + 1 }));
      return work();
    }, crashes > 0);
  }

  /** Ending the run here stops the steps beside this one, which may be just as fatal. */
  private async giveUp(run: string, step: string): Promise<Failure> {
    const failure = keptCrashing(run, step);
    await failRun(failure, { storage: this.storage, run });
    return failure;
  }

  private admit(work: () => Promise<Outcome>, isAlone: boolean): Promise<Outcome> {
    const outcome = Promise.all(isAlone ? this.unfinished : [this.lastAlone]).then(work);
    const finished: Promise<unknown> = Promise.allSettled([outcome]).then(() =>
      this.unfinished.delete(finished),
    );
    this.unfinished.add(finished);
    if (isAlone) this.lastAlone = finished;
    return outcome;
  }
}
