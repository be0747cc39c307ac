import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { localJob } from '../../../local/runner/local-job.ts';
import { writeParquet } from '../../../shared/data/formats/parquet/write.ts';
import { operations, planSource } from '../../../shared/data/source/plan-flow.ts';
import { describeShard, readShard } from '../../../shared/data/source/read-shard.ts';
import { isNull } from '../../../shared/data/table/column.ts';
import { valueAt } from '../../../shared/data/table/values.ts';
import { folderStorage } from '../../../shared/engine/storage/folder-storage.ts';
import { storeJob } from '../../../shared/train/job.ts';
import { scratchFolder } from '../../support/files.ts';
import { runFlow, stepContext } from '../../support/flows.ts';
import { memoryStorage } from '../../support/in-process.ts';
import { tableOf } from '../../support/tables.ts';
import { failureOf } from '../source/support.ts';

/** The rows that a pipeline's source gives, before any filter is applied, with times and booleans as numbers. */
export async function readSource(data, keys = {}, sizing = {}) {
  const text = JSON.stringify({ label: '1', ...keys });
  const { job, files } = await localJob({ path: 'pipeline.yaml', text }, { data });
  const context = stepContext({ storage: { ...memoryStorage(), open: folderStorage('.').open }, ...sizing });
  const { request } = await storeJob(context.work, job, files);
  const planned = await runFlow(planSource(request), operations, context);
  const rows = [];
  const testRows = [];
  for (let index = 0; index < planned.shards; index++) {
    const shard = await describeShard(planned.plan, index, context);
    const { table } = await readShard(shard, context);
    for (let row = 0; row < table.rows; row++) {
      const cells = table.columns.map(([name, column]) => [name, cellOf(column, row)]);
      (shard.role === 'test' ? testRows : rows).push(Object.fromEntries(cells));
    }
  }
  const plan = await context.work.get(planned.plan);
  const idsOf = (some) => some.sort((a, b) => a.id - b.id).map(({ id }) => id);
  const warnings = [...plan.warnings, ...job.listing.warnings];
  return { ids: idsOf(rows), testIds: idsOf(testRows), rows, plan, warnings, tables: job.listing.tables };
}

function cellOf(column, row) {
  if (column.type === 'string' || column.type === 'vector') return valueAt(column, row);
  return isNull(column, row) ? null : column.values[row];
}

/** `versions` holds deltalake's rows at each version, or null where it could not read one. */
export async function expectVersions(folder, versions) {
  for (const [version, expected] of versions.entries()) {
    const reading = readSource(folder, { source: { version } }, { shardRows: 50_000 });
    const where = `${folder} at ${version}`;
    if (expected === null)
      expect((await failureOf(reading)).code, where).toMatch(/^(bad-version|incomplete-table)$/);
    else if (expected.length === 0) expect((await failureOf(reading)).code, where).toBe('no-files');
    else expect((await reading).rows, where).toEqual(expected);
  }
}

export function folderWith(files, folder = scratchFolder()) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export const parquetOf = (columns) => writeParquet([tableOf(columns)]);
export const idFile = (...ids) => parquetOf({ id: ['int', ids] });

export const commitPath = (version) => `_delta_log/${String(version).padStart(20, '0')}.json`;
export const add = (path, more = {}) => ({ add: { path, partitionValues: {}, dataChange: true, ...more } });
export const remove = (path) => ({ remove: { path, dataChange: true } });
export const protocol = (...readerFeatures) => ({
  protocol: { minReaderVersion: 3, minWriterVersion: 7, readerFeatures, writerFeatures: readerFeatures },
});

/** Columns are given as `name: type`, or `name: [type, metadata]`. */
export function metaData(columns = { id: 'integer' }, more = {}) {
  const fields = Object.entries(columns).map(([name, given]) => {
    const [type, metadata = {}] = [given].flat();
    return { name, type, nullable: true, metadata };
  });
  const schemaString = JSON.stringify({ type: 'struct', fields });
  return { metaData: { format: { provider: 'parquet' }, schemaString, partitionColumns: [], ...more } };
}

/** The log's files, from each commit's actions. */
export function deltaLog(...commits) {
  const text = (actions) => actions.map((action) => JSON.stringify(action)).join('\n');
  return Object.fromEntries(commits.map((actions, version) => [commitPath(version), text(actions)]));
}
