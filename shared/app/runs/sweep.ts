// One tick of the timer: finds the runs that nothing is working on, and the uploads that started no run.

import type { ListPage } from '../../engine/storage/list-page.ts';
import type { ContainerName } from '../../engine/storage/storage.ts';
import { type DocumentKind, StoredDocument } from '../../engine/storage/stored-document.ts';
import { toFailure } from '../../errors.ts';
import type { IngestServices } from './ingest.ts';
import { missedScoring, missedTraining } from './missed-uploads.ts';
import { isOver } from './run-record.ts';
import { idAt, RECORDS, RunStore } from './run-store.ts';
import { type Cursor, MAX_AGE_MILLISECONDS, scan, type Visitor } from './scan.ts';

type Cursors = Partial<Record<ContainerName, Cursor>>;

/** Losing it costs one lap more. */
const PROGRESS: DocumentKind<{ cursors: Cursors }> = {
  format: { format: 'blobfit-sweep', formatVersion: 1 },
  isWhole: ({ cursors }) =>
    cursors instanceof Object && Object.values(cursors).every((cursor) => Number.isFinite(cursor?.since)),
};

export interface SweepServices extends IngestServices {
  listPage: ListPage;
  /** Told of each run that was started, and of each fault. */
  report(fields: { container: ContainerName; run?: string; cause?: string }): void;
}

export async function sweep(services: SweepServices): Promise<void> {
  const { storage, listPage, report } = services;
  const progress = new StoredDocument(storage.container('work'), 'sweep.json', PROGRESS);
  const cursors: Cursors = (await progress.read())?.cursors ?? {};

  /** A fault in one blob or one container holds up no other. */
  async function advance(container: ContainerName, prefix: string, firstSince: number, visitor: Visitor) {
    const reportFault = (error: unknown) => report({ container, cause: toFailure(error).message });
    const cursor = cursors[container] ?? { since: firstSince };
    cursors[container] = await scan(cursor, (marker) => listPage(container, prefix, marker), {
      ...visitor,
      visit: (blob) =>
        visitor.visit(blob).catch((error) => {
          reportFault(error);
          return false;
        }),
    }).catch((error) => {
      reportFault(error);
      // The marker may be what storage refuses.
      return { since: cursor.since };
    });
  }

  await advance('work', RECORDS, 0, unfinishedRuns(services));
  const recently = Date.now() - MAX_AGE_MILLISECONDS;
  const onRun = (container: ContainerName, run: string) => report({ container, run });
  const visitors = { ...missedTraining(services, onRun), score: missedScoring(services, onRun) };
  for (const container of ['pipelines', 'data', 'score'] as const)
    await advance(container, '', recently, visitors[container]);
  await progress.update(() => ({ cursors }));
}

function unfinishedRuns({ storage, launch }: IngestServices): Visitor {
  return {
    async visit(blob) {
      const record = await new RunStore(storage).get(idAt(blob));
      return !record || isOver(record) || isOver(await launch(record));
    },
  };
}
