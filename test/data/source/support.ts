import { operations, planSource } from '../../../shared/data/source/plan-flow.ts';
import { describeShard, readShard } from '../../../shared/data/source/read-shard.ts';
import { toRecords } from '../../../shared/data/table/values.ts';
import { BlobConflict } from '../../../shared/engine/storage/blob-store.ts';
import { runFlow, stepContext } from '../../support/flows.ts';

/** Keeps blobs in a Map, for tests that write many thousands. It counts what is read of each. */
export class MemoryStore {
  blobs = new Map();
  bytesRead = new Map();
  writes = 0;

  async *list(prefix) {
    for (const path of [...this.blobs.keys()].filter((path) => path.startsWith(prefix)).sort()) {
      yield this.blobs.get(path).info;
    }
  }
  async stat(path) {
    return this.blobs.get(path)?.info;
  }
  async download(path) {
    const blob = this.blobs.get(path);
    return blob && { info: blob.info, bytes: await this.readRange(path, blob.info.etag, 0, blob.info.size) };
  }
  async readRange(path, etag, start, end) {
    if (this.blobs.get(path)?.info.etag !== etag) throw new BlobConflict(path);
    const bytes = this.blobs.get(path).bytes.slice(start, end);
    this.bytesRead.set(path, (this.bytesRead.get(path) ?? 0) + bytes.length);
    return bytes;
  }
  async write(path, parts, { ifMatch } = {}) {
    if (ifMatch === null && this.blobs.has(path)) throw new BlobConflict(path);
    const bytes = new Uint8Array(Buffer.concat(parts));
    const info = { path, size: bytes.length, etag: `${++this.writes}`, modified: 0 };
    this.blobs.set(path, { bytes, info });
    return info;
  }
  async delete(path) {
    this.blobs.delete(path);
  }
}

/** A data folder with a cache that lasts from run to run. Files below `test/` have that role. */
export class DataSet {
  data = new MemoryStore();
  work = new MemoryStore();
  runs = 0;

  constructor(files = {}) {
    for (const [path, content] of Object.entries(files)) this.put(path, content);
  }

  put(path, content) {
    this.data.write(path, [Buffer.from(content)]);
  }

  async plan({ shardBytes, shardRows, stepMilliseconds, ...request } = {}) {
    const sizing = Object.entries({ shardBytes, shardRows, stepMilliseconds }).filter(
      ([, n]) => n !== undefined,
    );
    const storage = { container: () => this.work, open: () => this.data };
    const context = stepContext({ storage, run: `run-${++this.runs}`, ...Object.fromEntries(sizing) });
    const files = [];
    for await (const info of this.data.list('')) {
      const role = info.path.startsWith('test/') ? 'test' : 'train';
      files.push({ ...info, place: { kind: 'container', container: 'data' }, relativePath: info.path, role });
    }
    return planFiles(context, { files, ...request });
  }

  async read(request) {
    return readAll(await this.plan(request));
  }
}

export async function planFiles(context, request) {
  const ref = await context.work.put('request', { options: {}, columns: 'all', filters: [], ...request });
  const steps = [];
  const planned = await runFlow(planSource(ref), operations, context, (name, input) =>
    steps.push({ name, input }),
  );
  const shard = async (index) =>
    JSON.parse(JSON.stringify(await describeShard(planned.plan, index, context)));
  return { context, steps, shard, shards: planned.shards, plan: await context.work.get(planned.plan) };
}

export async function readAll(planned) {
  const all = {
    ...planned,
    rows: [],
    verbatim: [],
    rowNumbers: [],
    lines: [],
    emptyRows: 0,
    skipped: 0,
    examples: [],
  };
  for (let index = 0; index < planned.shards; index++) {
    const { table, rowNumbers, skipped, verbatim, lines, emptyRows } = await readShard(
      await planned.shard(index),
      planned.context,
    );
    for (const [row, record] of toRecords(table).entries()) {
      all.rows.push(record);
      all.rowNumbers.push('first' in rowNumbers ? rowNumbers.first + row : rowNumbers[row]);
    }
    if (verbatim) all.verbatim.push(...toRecords(verbatim));
    all.lines.push(...(lines ?? []));
    all.emptyRows += emptyRows;
    all.skipped += skipped.count;
    all.examples.push(...skipped.examples);
  }
  const { fields, warnings } = planned.plan;
  return {
    ...all,
    types: Object.fromEntries(fields.map(({ name, type }) => [name, type])),
    warnings: warnings.map(({ code }) => code),
  };
}

export const readCsv = (content, options = {}, request = {}) =>
  new DataSet({ 'a.csv': content }).read({ options, ...request });

export const failureOf = (promise) =>
  promise.then(
    () => {
      throw new Error('It did not fail');
    },
    (error) => ({ name: error.name, code: error.code, message: error.message, ...error.location }),
  );
