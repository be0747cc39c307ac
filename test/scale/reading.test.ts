// What the app fetches and what it leaves behind, counted between it and Azurite.
import { beforeAll, expect, test } from 'vitest';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { Table } from '../../shared/data/table/table.ts';
import { MICROS_PER_DAY, numberColumn } from '../../shared/data/table/values.ts';
import { churnInputs } from '../faults/inputs.ts';
import { until, useCluster } from '../support/cluster.ts';
import { isRead } from '../support/proxy.ts';
import { seededRandom } from '../support/synthetic.ts';

const WEEKS = 104;
const FIRST_DAY = Date.UTC(2015, 0, 5) / 86_400_000;
const WEEK = 60;
/** Whatever a file's size: its first 256 KiB, to tell its format, and 64 KiB of its end, to plan and to read. */
const OPENING_BYTES = 384 * 1024;

const cluster = useCluster();
let app;
beforeAll(async () => {
  app = await cluster.instance();
});

/** Synthetic trips. */
function tripsOf(week, rows) {
  const random = seededRandom(week + 1);
  const column = (type, value) =>
    numberColumn(
      type,
      Array.from({ length: rows }, (_, row) => value(row)),
    );
  const fare = column('double', () => 50 * random());
  return new Table(rows, [
    [
      'pickup',
      column('timestamp', (row) => Math.floor((FIRST_DAY + 7 * (week + row / rows)) * MICROS_PER_DAY)),
    ],
    ['fare', fare],
    ['distance', column('double', () => 10 * random())],
    ['tipped', column('double', (row) => Number(50 * random() < fare.values[row]))],
  ]);
}

const mondayOf = (week) => new Date((FIRST_DAY + 7 * week) * 86_400_000).toISOString().slice(0, 10);

/** Gives the run, and the bytes that it read of each file. */
async function train(name, files, filter) {
  const waiting = () => app.log.filter(({ ignored }) => ignored === 'no pipeline yet').length;
  const before = waiting();
  for (const [path, bytes] of files) await cluster.upload(`data/${name}/${path}`, bytes);
  // An event that came after the pipeline would read the start and the end of its file, to check it.
  await until('the events', () => waiting() >= before + files.length);
  const stages = '[{ RFormula: { formula: tipped ~ fare + distance } }, LogisticRegression]';
  await cluster.upload(`pipelines/${name}.yaml`, `prepare:\n  - filter: ${filter}\nstages: ${stages}\n`);
  const run = await cluster.ended(`${name}-train-1`);
  expect(run.error).toBeUndefined();
  const read = new Map();
  for (const { path, bytes } of app.proxy.requests.filter(isRead(new RegExp(`^data/${name}/`))))
    read.set(path, (read.get(path) ?? 0) + bytes);
  return { run, read };
}

test('one week out of two years in one Parquet file reads about one week of bytes', async () => {
  const file = writeParquet(Array.from({ length: WEEKS }, (_, week) => tripsOf(week, 5000)));
  const filter = `pickup >= '${mondayOf(WEEK)}' AND pickup < '${mondayOf(WEEK + 1)}'`;
  const { run, read } = await train('groups', [['trips.parquet', file]], filter);
  expect(run.summary.rows).toMatchObject({ read: 5000, pruned: (WEEKS - 1) * 5000 });
  expect(read.get('data/groups/trips.parquet')).toBeLessThan(OPENING_BYTES + (1.1 * file.length) / WEEKS);
});

test('one week out of two years in Hive folders opens only its own file', async () => {
  const pathOf = (week) => `year=${2015 + Math.floor(week / 52)}/week=${1 + (week % 52)}/trips.parquet`;
  const weeks = Array.from({ length: WEEKS / 4 }, (_, i) => 4 * i);
  const files = weeks.map((week) => [pathOf(week), writeParquet([tripsOf(week, 200)])]);
  const { run, read } = await train('folders', files, 'year = 2016 AND week = 9');
  expect(run.summary.rows.read).toBe(200);
  expect([...read.keys()]).toEqual([`data/folders/${pathOf(WEEK)}`]);
});

test('work blobs that nothing needs are gone after a run', async () => {
  const { files, pipeline } = churnInputs(2);
  const trainOn = async (path, version) => {
    await cluster.upload(`data/tidy/${path}`, files[path]);
    await cluster.expectTrained(
      `tidy-train-${version}`,
      { pipeline, files: { [path]: files[path] } },
      { version },
    );
    return cluster.list('work/cache/tidy/');
  };
  await cluster.upload('pipelines/tidy.yaml', `${pipeline}promote: always`);
  await until('its event', () => app.log.some(({ ignored }) => ignored === 'no data yet'));
  const first = await trainOn('part-000.csv', 1);
  await cluster.blob('data/tidy/part-000.csv').delete();
  const second = await trainOn('part-001.csv', 2);
  expect(first).not.toEqual([]);
  expect(second).toHaveLength(first.length);
  expect(second.filter((path) => first.includes(path))).toEqual([]);
  const others = (await cluster.list('work/')).filter(
    (path) => path.includes('tidy') && !second.includes(path),
  );
  expect(others).toEqual([
    'work/runs/tidy/tidy-train-1.json',
    'work/runs/tidy/tidy-train-2.json',
    'work/uploads/tidy.json',
  ]);
});
