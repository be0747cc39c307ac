// Structured Streaming's file sink logs each batch's files. Others in the folder are from batches that failed.
import * as z from 'zod';
import { mapConcurrently } from '../../concurrently.ts';
import type { Snapshot } from './table.ts';
import { decodeUri, type TableFolder } from './table-folder.ts';

const LOG_VERSION = 'v1';
/** The log holds whole URIs, which go stale when the folder is copied. Below the sink lie only partitions. */
const PATH_IN_SINK = /(\/[^/]+=[^/]*)*\/[^/]+$/;

const entryShape = z.object({ path: z.string(), size: z.number().optional(), action: z.string() });

export async function readSnapshot(folder: TableFolder): Promise<Snapshot> {
  const batches = new Map<number, string>();
  let first = 0;
  let version = -1;
  for (const name of (await folder.listLog()).keys()) {
    if (!folder.format.commit.test(name)) continue;
    const batch = Number.parseInt(name, 10);
    const isCompact = name.endsWith('.compact');
    if (isCompact || !batches.has(batch)) batches.set(batch, name);
    if (isCompact) first = Math.max(first, batch);
    version = Math.max(version, batch);
  }
  if (version < 0) throw folder.damaged('its _spark_metadata holds no batch');
  const paths: string[] = [];
  for (let batch = first; batch <= version; batch++) {
    if (!batches.has(batch)) throw folder.missing(`_spark_metadata/${batch}`);
    paths.push(`_spark_metadata/${batches.get(batch)}`);
  }

  const files = new Set<string>();
  // A sink at `day=1/` has that folder in every URI.
  const own = PATH_IN_SINK.exec(`/${folder.address}-`)?.[0].slice(0, -1) ?? '/';
  for (const entry of (await mapConcurrently(paths, (path) => readBatch(folder, path))).flat()) {
    const tail = decodeUri(PATH_IN_SINK.exec(entry.path)?.[0] ?? `/${entry.path}`);
    const path = tail.slice(tail.startsWith(own) ? own.length : 1);
    if (entry.action === 'add' && entry.size !== 0) files.add(path);
    else files.delete(path);
  }
  return { version, files: Array.from(files, (path) => ({ path })) };
}

async function readBatch(folder: TableFolder, path: string): Promise<z.output<typeof entryShape>[]> {
  const [header, ...lines] = (await folder.read(path)).toString().trim().split(/\r?\n/);
  if (header !== LOG_VERSION) throw folder.unsupported(`a _spark_metadata log that is not ${LOG_VERSION}`);
  return lines.map((line) => folder.parseJson(entryShape, line, path));
}
