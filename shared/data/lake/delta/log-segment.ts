// Which files of a Delta log make up one version: a checkpoint, and the commits after it.
import { UserError } from '../../../errors.ts';
import { INCOMPLETE_TABLE, type TableFolder } from '../table-folder.ts';

/** Classic, in parts, or V2 with a UUID. */
const CHECKPOINT =
  /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})\.parquet|\.parquet|\.[\da-f-]{36}\.(?:json|parquet))$/i;

export interface LogSegment {
  version: number;
  checkpoint: string[];
  commits: string[];
}

/** `_last_checkpoint` is only a hint to spare a listing, and may be stale, so it is not read. */
export async function logSegment(folder: TableFolder, wanted?: number): Promise<LogSegment> {
  const { commits, checkpoints } = await listVersions(folder);
  const versions = [...commits, ...checkpoints.keys()].sort((a, b) => a - b);
  const latest = versions.at(-1);
  if (latest === undefined) {
    throw new UserError(
      INCOMPLETE_TABLE,
      `The ${folder.title} has no commit in its _delta_log. Let its first write finish, or copy the whole table again.`,
    );
  }
  const version = wanted ?? latest;
  const oldest = commits.has(0) ? 0 : versions.find((one) => checkpoints.has(one));
  if (wanted !== undefined && oldest !== undefined && (version > latest || version < oldest)) {
    throw new UserError(
      'bad-version',
      `The ${folder.title} has no version ${version}${version < oldest ? ' any more' : ''}. Give a source.version from ${oldest} to ${latest}.`,
    );
  }
  const start = versions.findLast((one) => one <= version && checkpoints.has(one)) ?? -1;
  const segment: LogSegment = { version, checkpoint: checkpoints.get(start) ?? [], commits: [] };
  for (let next = start + 1; next <= version; next++) {
    const path = `_delta_log/${String(next).padStart(20, '0')}.json`;
    if (!commits.has(next)) throw folder.missing(path);
    segment.commits.push(path);
  }
  return segment;
}

/** A checkpoint counts only once all its parts are there. */
async function listVersions(folder: TableFolder) {
  const commits = new Set<number>();
  const checkpoints = new Map<number, string[]>();
  const unfinished = new Map<string, string[]>();
  for (const [name, { relativePath, size }] of await folder.listLog()) {
    if (folder.format.commit.test(name)) commits.add(Number.parseInt(name, 10));
    const [, version, parts] = CHECKPOINT.exec(name) ?? [];
    if (version === undefined || size === 0) continue;
    const key = parts === undefined ? name : `${version}.${parts}`;
    const paths = [...(unfinished.get(key) ?? []), relativePath];
    unfinished.set(key, paths);
    if (paths.length === Number(parts ?? 1)) checkpoints.set(Number(version), paths);
  }
  return { commits, checkpoints };
}
