import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutRun } from '../../../shared/data/source/shard-size.ts';
import { MIB } from '../../../shared/limits.ts';
import { stepContext } from '../../support/flows.ts';
import { faultFree, memoryStorage } from '../../support/in-process.ts';
import { pagedFile, pagedRows } from '../formats/parquet/paged-file.ts';
import { add, deltaLog, folderWith, metaData, parquetOf, protocol, readSource } from '../lake/support.ts';
import { planFiles, readAll } from './support.ts';

/** Leaves a shard the least room that it ever has, 1 MiB. */
const TIGHT = { memoryBytes: 1 };

async function plan(path, content, sizing, request = {}) {
  const context = stepContext({ storage: memoryStorage(), ...sizing });
  const blob = await context.storage.container('data').write(path, [Buffer.from(content)]);
  const place = { kind: 'container', container: 'data' };
  return planFiles(context, { files: [{ ...blob, place, relativePath: path, role: 'train' }], ...request });
}

test('runs are cut between and within row groups, and again, so that each fits and no row is lost', () => {
  const group = fc.record({ rows: fc.integer({ min: 1, max: 5000 }), width: fc.constantFrom(1, 30, 400) });
  const property = fc.property(fc.array(group, { minLength: 1, maxLength: 6 }), (groups) => {
    const cut = (run, room) =>
      cutRun('a', run, (at) => ({ ...groups[at], load: (groups[at].rows * groups[at].width) / room }));
    const starts = groups.map((_, at) => groups.slice(0, at).reduce((total, { rows }) => total + rows, 7));
    let next = 7;
    for (const run of cut({ rowGroups: [...groups.keys()], firstRow: 7 }, 100_000).flatMap((run) =>
      cut(run, 30_000),
    )) {
      expect(run.firstRow).toBe(next);
      let values = 0;
      for (const at of run.rowGroups) {
        const { from = 0, to = groups[at].rows } = run.slice ?? {};
        expect(starts[at] + from).toBe(next);
        values += (to - from) * groups[at].width;
        next += to - from;
      }
      expect(values).toBeLessThanOrEqual(30_000 + 400);
    }
    expect(next).toBe(starts.at(-1) + groups.at(-1).rows);
  });
  fc.assert(property, { seed: 14, numRuns: 40 });
});

test('a row group is cut by the decoded size of the columns that are read', async () => {
  const rows = pagedRows(1000, 4000);
  const file = pagedFile(rows);
  expect(file.length).toBeLessThan(MIB);
  expect((await plan('a.parquet', file, {})).shards).toBe(1);
  expect((await plan('a.parquet', file, TIGHT, { columns: ['id', 'x'] })).shards).toBe(1);
  const read = await readAll(await plan('a.parquet', file, TIGHT));
  expect(read.shards).toBe(8);
  expect(read.rows).toEqual(rows);
  expect(read.rowNumbers).toEqual([...rows.keys()]);
});

test.each([
  ['a.csv', (names) => `${names}\n${`${names.map(() => 1)}\n`.repeat(2000)}`],
  [
    'a.parquet',
    (names) => parquetOf(Object.fromEntries(names.map((name) => [name, ['int', Array(2000).fill(1)]]))),
  ],
])('many short columns make more shards than their bytes would (%s)', async (path, write) => {
  const names = Array.from({ length: 250 }, (_, at) => `c${at}`);
  const content = write(names);
  expect((await plan(path, content, { memoryBytes: 25 * MIB })).shards).toBe(2);
  expect((await plan(path, content, TIGHT)).shards).toBe(4);
});

test("a Delta table's deleted rows, and the type of its text, are found in every slice", async () => {
  // The protocol's own example.
  const pathOrInlineDv = 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L';
  const deletionVector = { storageType: 'i', pathOrInlineDv, sizeInBytes: 40, cardinality: 6 };
  const deleted = [3, 4, 7, 11, 18, 29];
  const ids = [...Array(30).keys()];
  const notes = ids.map((id) => `${id === 28 ? 'word' : id + 1}`.padEnd(100_000));
  const folder = folderWith({
    'a.parquet': parquetOf({ id: ['int', ids], note: ['string', notes] }),
    ...deltaLog([
      protocol('deletionVectors'),
      metaData({ id: 'integer', note: 'string', later: 'double' }),
      add('a.parquet', { deletionVector }),
    ]),
  });
  const { rows } = await readSource(folder, {}, TIGHT);
  expect(rows).toEqual(
    ids.filter((id) => !deleted.includes(id)).map((id) => ({ id, note: notes[id], later: null })),
  );
});

test('the rows that are sampled and split, and those that the stages are chosen from, are the same in slices', async () => {
  // Each slice repeats the dictionary of this text, which is long enough to limit the sample.
  const rows = pagedRows(1200).map((row) => ({ ...row, note: `n${row.id % 150}`.padEnd(6000, 'z') }));
  const inputs = {
    pipeline: 'label: y\nprepare: [sample: { fraction: 0.8, seed: 3 }]',
    files: { 'a.parquet': pagedFile(rows) },
  };
  const [whole, sliced] = [await faultFree(inputs), await faultFree(inputs, { BLOBFIT_MEMORY_MB: '40' })];
  expect([whole.summary.shards, sliced.summary.shards]).toEqual([1, 5]);
  expect(sliced.summary.rows).toEqual(whole.summary.rows);
  expect(sliced.profile).toEqual(whole.profile);
  expect(sliced.summary.objective).toBeCloseTo(whole.summary.objective, 9);
});
