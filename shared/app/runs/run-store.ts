import type { BlobInfo, BlobStore } from '../../engine/storage/blob-store.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { type DocumentKind, StoredDocument } from '../../engine/storage/stored-document.ts';
import { parseRunId, pipelineOfRun, type RunName, runId } from '../run-id.ts';
import { isOver, RUN_FORMAT, RUN_STATUSES, type RunRecord } from './run-record.ts';

export const RECORDS = 'runs/';
const LISTED_RUNS = 50;

/** A damaged record is passed over, so that it hides no other run and holds up no later one. */
const RECORD: DocumentKind<RunRecord> = {
  format: RUN_FORMAT,
  isWhole: ({ status, createdAt }) =>
    RUN_STATUSES.some((known) => known === status) && typeof createdAt === 'string',
};

type Ending = Partial<RunRecord> & { status: 'succeeded' | 'failed' | 'cancelled' | 'skipped' };

/** Run records, at `work/runs/<pipeline>/<id>.json`. A record that is over never changes again. */
export class RunStore {
  private readonly blobs: BlobStore;

  constructor(storage: Storage) {
    this.blobs = storage.container('work');
  }

  async get(id: string): Promise<RunRecord | undefined> {
    return parseRunId(id) && this.document(id).read();
  }

  /** Makes the record unless it is there already, and returns what stands. */
  async create(name: RunName, fields: Partial<RunRecord> & { trigger: string }): Promise<RunRecord> {
    const now = new Date().toISOString();
    const { pipeline, kind } = name;
    const id = runId(name);
    const record: RunRecord = {
      id,
      kind,
      pipeline,
      status: 'queued',
      createdAt: now,
      updatedAt: now,
      ...fields,
    };
    return (await this.document(id).update((current) => (current ? undefined : record))) ?? record;
  }

  /** Changes a run that is not over, and returns what stands. */
  async update(
    id: string,
    change: (record: RunRecord) => Partial<RunRecord> | undefined,
  ): Promise<RunRecord> {
    const record = await this.document(id).update((current) => {
      const changes = current && !isOver(current) ? change(current) : undefined;
      return current && changes && { ...current, ...changes, updatedAt: new Date().toISOString() };
    });
    if (!record) throw new Error(`The record of run ${id} is gone`);
    return record;
  }

  end(id: string, ending: Ending, unless: (record: RunRecord) => boolean = () => false): Promise<RunRecord> {
    return this.update(id, (record) =>
      unless(record) ? undefined : { ...ending, progress: undefined, finishedAt: new Date().toISOString() },
    );
  }

  /** Publishing cannot be taken back half-way, so a run that has got that far goes on. */
  cancel(id: string): Promise<RunRecord> {
    return this.end(id, { status: 'cancelled' }, ({ step }) => step === 'publish');
  }

  /** The newest runs first. */
  async recent(pipeline?: string): Promise<RunRecord[]> {
    const blobs = await this.listRecords(pipeline ? `${RECORDS}${pipeline}/` : RECORDS);
    const newest = blobs.sort((a, b) => b.modified - a.modified).slice(0, LISTED_RUNS);
    const records = await Promise.all(newest.map((blob) => this.get(idAt(blob))));
    return records
      .filter((record) => record !== undefined)
      .sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  }

  /** The number of the pipeline's latest training run, or 0. */
  async lastTrainingNumber(pipeline: string): Promise<number> {
    const blobs = await this.listRecords(`${RECORDS}${pipeline}/${pipeline}-train-`);
    return blobs.reduce((last, blob) => Math.max(last, Number(parseRunId(idAt(blob))?.serial) || 0), 0);
  }

  async lastTraining(pipeline: string): Promise<RunRecord | undefined> {
    const serial = String(await this.lastTrainingNumber(pipeline));
    return this.get(runId({ pipeline, kind: 'train', serial }));
  }

  private async listRecords(prefix: string): Promise<BlobInfo[]> {
    const blobs: BlobInfo[] = [];
    for await (const blob of this.blobs.list(prefix)) blobs.push(blob);
    return blobs;
  }

  private document(id: string): StoredDocument<RunRecord> {
    return new StoredDocument(this.blobs, `${RECORDS}${pipelineOfRun(id)}/${id}.json`, RECORD);
  }
}

export function idAt({ path }: BlobInfo): string {
  return path.slice(path.lastIndexOf('/') + 1).replace(/\.json$/, '');
}
