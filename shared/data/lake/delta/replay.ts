import { mapConcurrently } from '../../../concurrently.ts';
import { decodeUri, type TableFolder } from '../table-folder.ts';
import {
  type Action,
  type Add,
  actionShape,
  type Descriptor,
  type Metadata,
  type Protocol,
} from './actions.ts';
import type { LogSegment } from './log-segment.ts';

const COMMITS_AT_ONCE = 32;

export interface TableState {
  protocol?: Protocol;
  metadata?: Metadata;
  /** By their URIs, decoded. */
  files: Map<string, Add>;
}

/** Statistics are most of a log's bytes, so they are kept only if wanted. */
export async function replay(
  folder: TableFolder,
  segment: LogSegment,
  withStatistics: boolean,
): Promise<TableState> {
  const state: TableState = { files: new Map() };
  function apply({ protocol, metaData, add }: Action): void {
    state.protocol = protocol ?? state.protocol;
    state.metadata = metaData ?? state.metadata;
    if (add)
      state.files.set(
        decodeUri(add.path),
        withStatistics ? add : { ...add, stats: null, stats_parsed: null },
      );
  }

  // A checkpoint's removes are only tombstones. A V2 checkpoint may keep its files in sidecars.
  const parts = [...segment.checkpoint];
  for (const path of parts) {
    for (const action of await readActions(folder, path)) {
      apply(action);
      if (action.sidecar)
        parts.push(`_delta_log/_sidecars/${decodeUri(action.sidecar.path).split('/').at(-1)}`);
      if (action.sidecar && !segment.checkpoint.includes(path))
        throw folder.damaged(`the sidecar ${path} names another`);
    }
  }

  for (let first = 0; first < segment.commits.length; first += COMMITS_AT_ONCE) {
    const paths = segment.commits.slice(first, first + COMMITS_AT_ONCE);
    for (const commit of await mapConcurrently(paths, (path) => readActions(folder, path))) {
      for (const action of commit) {
        apply(action);
        if (!action.remove) continue;
        // A file with another deletion vector is another file, and one commit may add it before it removes this one.
        const path = decodeUri(action.remove.path);
        if (idOf(state.files.get(path)?.deletionVector) === idOf(action.remove.deletionVector))
          state.files.delete(path);
      }
    }
  }
  return state;
}

async function readActions(folder: TableFolder, path: string): Promise<Iterable<Action>> {
  const bytes = await folder.read(path);
  if (!path.endsWith('.json'))
    return (await import('./checkpoint.ts')).checkpointActions(folder, path, bytes);
  const lines = bytes.toString().split('\n');
  return lines.filter((line) => line.trim() !== '').map((line) => folder.parseJson(actionShape, line, path));
}

function idOf(descriptor: Descriptor | null | undefined): string {
  return descriptor ? `${descriptor.storageType}${descriptor.pathOrInlineDv}@${descriptor.offset ?? ''}` : '';
}
