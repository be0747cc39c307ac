// Hudi rewrites a file group whole at each commit, unless it appends log files to be merged on reading.
import * as z from 'zod';
import { mapConcurrently } from '../../concurrently.ts';
import type { Snapshot } from './table.ts';
import type { TableFolder } from './table-folder.ts';

const NEWEST_TABLE_VERSION = 9;
const META_COLUMNS = [
  'commit_time',
  'commit_seqno',
  'record_key',
  'partition_path',
  'file_name',
  'operation',
].map((name) => `_hoodie_${name}`);
/** When it began, when it completed if Hudi 1 wrote it, its action and its state. */
const INSTANT =
  /^(?:timeline\/)?(\d+)(?:_(\d+))?\.(commit|deltacommit|replacecommit|compaction|clustering|inflight)(\.\w+)?$/;
const SAVEPOINT = /^\.hoodie\/(?:timeline\/)?(\d+)[_\d]*\.savepoint$/;
/** The partition, the file group's id and the instant. */
const BASE_FILE = /^((?:[^.][^/]*\/)*)([^/_.][^/_]*)_[^/_]+_(\d+)\.(?:parquet|orc|hfile)$/;
const LOG_FILE = /^((?:[^.][^/]*\/)*)\.([^/_]+)_(\d+)\.log\.\d+(?:_[\d-]+)?$/;

const replacementShape = z.object({
  partitionToReplaceFileIds: z.record(z.string(), z.array(z.string())).nullish(),
});

interface Timeline {
  /** When each completed, by when it began. */
  completed: Map<string, string>;
  /** Commits before this have been archived, but for those that a savepoint keeps. */
  start: string;
  replacements: string[];
}

export async function readSnapshot(folder: TableFolder): Promise<Snapshot> {
  const paths = (await folder.list('')).map(({ relativePath }) => relativePath);
  await checkReadable(folder, paths);
  const { completed, start, replacements } = readTimeline(paths);
  const version = [...completed.keys()].sort().at(-1);
  if (version === undefined) throw folder.damaged('its timeline holds no completed commit');
  const replaced = new Set(
    (await mapConcurrently(replacements, (path) => replacedGroups(folder, path))).flat(),
  );
  const filesLike = (pattern: RegExp) =>
    paths.flatMap((path) => {
      const [, partition, id, instant] = pattern.exec(path) ?? [];
      return instant === undefined || replaced.has(partition + id)
        ? []
        : [{ path, group: partition + id, instant }];
    });

  const bases = filesLike(BASE_FILE).filter(({ instant }) => completed.has(instant) || instant < start);
  bases.sort((a, b) => a.instant.localeCompare(b.instant));
  const latest = new Map(bases.map((base) => [base.group, base]));
  const duplicate = bases.find(
    (base) => latest.get(base.group) !== base && latest.get(base.group)?.instant === base.instant,
  );
  if (duplicate)
    throw folder.damaged(`two attempts have left a file for the same commit, one of them ${duplicate.path}`);
  const isUnmerged = ({ group, instant }: (typeof bases)[number]) =>
    (completed.get(instant) ?? instant) >= (latest.get(group)?.instant ?? '');
  if (filesLike(LOG_FILE).some(isUnmerged))
    throw folder.unsupported(
      'merge-on-read log files',
      'Run a compaction, or write its rows to Parquet files.',
    );
  return { version, metaColumns: META_COLUMNS, files: Array.from(latest.values(), ({ path }) => ({ path })) };
}

async function checkReadable(folder: TableFolder, paths: string[]): Promise<void> {
  const properties = (await folder.read('.hoodie/hoodie.properties')).toString();
  const version = Number(/^hoodie\.table\.version=(\d+)/m.exec(properties)?.[1] ?? 0);
  if (version > NEWEST_TABLE_VERSION) throw folder.unsupported(`table version ${version}`);
  if (/^hoodie\.bootstrap\.base\.path=\S/m.test(properties)) throw folder.unsupported('bootstrapped files');
  if (paths.some((path) => /^\.hoodie\/(timeline\/)?\.schema\/.*\.schemacommit$/.test(path)))
    throw folder.unsupported('schema evolution on read');
}

function readTimeline(paths: string[]): Timeline {
  const timeline: Timeline = { completed: new Map(), start: '~', replacements: [] };
  const savepoints = new Set(paths.map((path) => SAVEPOINT.exec(path)?.[1]));
  for (const path of paths) {
    const [, began, ended = began, action, state] =
      (path.startsWith('.hoodie/') && INSTANT.exec(path.slice('.hoodie/'.length))) || [];
    if (began === undefined) continue;
    if (began < timeline.start && !savepoints.has(began)) timeline.start = began;
    if (state !== undefined || !action.endsWith('commit')) continue;
    timeline.completed.set(began, ended);
    if (action === 'replacecommit') timeline.replacements.push(path);
  }
  return timeline;
}

/** The file groups that an overwrite or a clustering has put others in place of. */
async function replacedGroups(folder: TableFolder, path: string): Promise<string[]> {
  const bytes = await folder.read(path);
  const { isAvro, readAvro } = await import('./avro.ts');
  const { partitionToReplaceFileIds } = isAvro(bytes)
    ? folder.parse(replacementShape, (await readAvro(folder, path, bytes))[0], path)
    : folder.parseJson(replacementShape, bytes.toString(), path);
  return Object.entries(partitionToReplaceFileIds ?? {}).flatMap(([partition, ids]) =>
    ids.map((id) => (partition === '' ? id : `${partition}/${id}`)),
  );
}
