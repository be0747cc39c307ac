import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { writeParquet } from '../../../shared/data/formats/parquet/write.ts';
import { tableOf } from '../../support/tables.ts';
import { DataSet, failureOf, readAll } from './support.ts';

const parquet = (...groups) => writeParquet(groups.map(tableOf));
const read = (files, request) => new DataSet(files).read(request);
const column = ({ rows }, name) => rows.map((row) => row[name]);

describe('several files', () => {
  test('CSV and Parquet mix: columns match by name, types widen, and a missing column is null', async () => {
    const all = await read({
      'a.csv': 'n,day,note\n1,2024-01-31,x\n',
      'b.txt': gzipSync('DAY;N\n2024-02-01;2,5\n'),
      c: parquet({ Day: ['timestamp', [1e6]], note: ['string', ['y']], n: ['long', [3]] }),
      'empty.csv': '',
      'header.csv': 'other,names\n',
    });
    expect(all.types).toEqual({ n: 'double', day: 'timestamp', note: 'string' });
    expect(all.rows).toEqual([
      { n: 1, day: '2024-01-31T00:00:00Z', note: 'x' },
      { n: 2.5, day: '2024-02-01T00:00:00Z', note: null },
      { n: 3, day: '1970-01-01T00:00:01Z', note: 'y' },
    ]);
    expect(all.plan.warnings).toEqual([
      { code: 'missing-column', message: expect.stringMatching(/"note".*b\.txt/) },
    ]);
  });

  test('one file settles the order of day and month for its neighbours', async () => {
    const all = await read({ 'a.csv': 'd,n\n02/01/2024,1\n', 'b.csv': 'd,n\n13/01/2024,1\n' });
    expect(column(all, 'd')).toEqual(['2024-01-02', '2024-01-13']);
    expect(all.plan.fields[0].reading).toEqual({ dateOrder: 'dmy' });
  });

  test('files that plainly differ are each read their own way, and the model keeps neither', async () => {
    const all = await read({
      'a.csv': 'd,n\n13/01/2024,"1,5"\n02/01/2024,"1.234"\n',
      'b.csv': 'd,n\n01/13/2024,1.5\n02/01/2024,"1,234"\n',
    });
    expect(column(all, 'd')).toEqual(['2024-01-13', '2024-01-02', '2024-01-13', '2024-02-01']);
    expect(column(all, 'n')).toEqual([1.5, 1234, 1.5, 1234]);
    expect(all.plan.fields.map(({ reading }) => reading)).toEqual([{}, {}]);
  });

  test("a file's other columns settle its decimal mark before other files do", async () => {
    const all = await read({ 'a.csv': 'n,m\n"1,5",1\n', 'b.csv': 'n,m\n"1,234",2.5\n' });
    expect(column(all, 'n')).toEqual([1.5, 1234]);
  });

  test('a column of nulls in one file takes its type from the others', async () => {
    const all = await read({
      'a.csv': 'n,m\nNA,1\n',
      'b.parquet': parquet({ n: ['int', [2]], m: ['int', [2]] }),
    });
    expect(column(all, 'n')).toEqual([null, 2]);
  });

  test('codes in one file make the column text in all', async () => {
    const all = await read({
      'a.csv': 'zip\n60639\n',
      'b.csv': 'zip\n02134\n',
      c: parquet({ zip: ['int', [10001]] }),
    });
    expect(column(all, 'zip')).toEqual(['60639', '02134', '10001']);
    expect(all.warnings).toEqual(['read-as-text']);
  });

  test('a part without its header is refused, not read as nulls', async () => {
    const failure = await failureOf(read({ 'a.csv': 'x,y\n1,2\n3,4\n', 'b.csv': '5,6\n7,8\n' }));
    expect(failure).toMatchObject({ code: 'unrelated-file', file: 'b.csv' });
  });

  test('the plan tells training files from test files', async () => {
    const planned = await new DataSet({ 'a.csv': 'x,y\n1,2\n3,4\n', 'test/a.csv': 'X,z\n5,6\n' }).plan({
      columns: ['x'],
    });
    expect(planned.plan).toMatchObject({
      available: { train: ['x', 'y'], test: ['X', 'z'] },
      rows: { train: 2, test: 1 },
    });
    expect((await planned.shard(1)).role).toBe('test');
    expect((await failureOf(read({ 'a.csv': 'x\n1\n', 'test/a.csv': 'x\n' }))).file).toBe('test/a.csv');
  });

  test('a column that only test files have is not among all the columns', async () => {
    const all = await read({ 'a.csv': 'x\n1\n', 'test/a.csv': 'x,day\n2,01/02/2024\n' });
    expect([all.rows, all.warnings]).toEqual([[{ x: 1 }, { x: 2 }], []]);
  });

  test('optional columns are read if they can be, and cost no row, error or warning', async () => {
    const content = Buffer.from(
      'x,day,n,text\n1,01/02/2024,7,a\n2,01/02/2024,oops,\xcf\xf0\xe8\xe2\n',
      'latin1',
    );
    const all = await read(
      { 'a.csv': content, 'b.csv': 'x\n3\n' },
      { columns: ['x'], optional: ['day', 'n', 'text', 'absent'], options: { types: { n: 'int' } } },
    );
    expect(all.types).toEqual({ x: 'int', n: 'int', text: 'string' });
    expect([column(all, 'n'), all.warnings]).toEqual([[7, null, null], []]);
  });

  test('a warning that every file draws is given three times', async () => {
    const files = Array.from({ length: 10 }, (_, i) => [`${i}.csv`, 'Title\n\nx,y\n1,2\n']);
    const { plan } = await read(Object.fromEntries(files));
    expect(plan.warnings).toHaveLength(3);
    expect(plan.warnings[2].message).toMatch(/7 more/);
  });
});

describe('types of Parquet columns', () => {
  const files = {
    a: parquet({ code: ['int', [7, 8]], day: ['string', ['2024-01-31', 'soon']], x: ['double', [1, 1.5]] }),
  };

  test('can be set', async () => {
    const all = await read(files, { options: { types: { code: 'string', day: 'date' }, badRows: 'skip' } });
    expect([all.rows, all.skipped]).toEqual([[{ code: '7', day: '2024-01-31', x: 1 }], 1]);
  });

  test('fail at a value that would be cut', async () => {
    const failure = await failureOf(read(files, { options: { types: { x: 'int' } } }));
    expect(failure).toMatchObject({ code: 'unreadable-value', file: 'a', row: 2, column: 'x' });
  });
});

describe('partitions', () => {
  const files = {
    'month=01/city=S%C3%A3o Paulo%2F1/a.csv': 'n\n1\n',
    'month=02/city=100%/a.csv': 'n\n2\n',
    'month=10/city=__HIVE_DEFAULT_PARTITION__/a.parquet': parquet({ n: ['int', [3]], month: ['int', [99]] }),
    'test/month=01/city=x/a.csv': 'n\n4\n',
  };

  test('become columns', async () => {
    expect((await read(files)).rows).toEqual([
      { n: 1, month: 1, city: 'São Paulo/1' },
      { n: 2, month: 2, city: '100%' },
      { n: 3, month: 10, city: null },
      { n: 4, month: 1, city: 'x' },
    ]);
  });

  test('that a filter rules out are never opened, unless they are for testing', async () => {
    const set = new DataSet(files);
    const all = await set.read({ filters: ['month > 9 AND n > 0'] });
    expect([column(all, 'n'), all.plan.filesPruned]).toEqual([[3, 4], 2]);
    expect([...set.data.bytesRead.keys()].sort()).toEqual(Object.keys(files).slice(2));
  });

  test('are compared in the type that they are given', async () => {
    const all = await read(files, { filters: ["month < '1'"], options: { types: { month: 'string' } } });
    expect(column(all, 'month')).toEqual(['01', '02', '01']);
  });

  test('that are all ruled out, or do not fit their type, fail the plan', async () => {
    expect((await failureOf(read(files, { filters: ['month = 7'] }))).message).toMatch(
      /No rows are left.*month = 7/,
    );
    expect((await failureOf(read(files, { options: { types: { city: 'int' } } }))).column).toBe('city');
  });
});

describe('row groups', () => {
  const groups = [
    [1, 2],
    [8, 9],
    [10, 11],
    [1, 3],
    [12, 13],
  ];
  const files = { 'a.parquet': parquet(...groups.map((n) => ({ n: ['int', n] }))) };

  test('are gathered into shards', async () => {
    const all = await read(files, { shardRows: 4 });
    expect([all.shards, column(all, 'n')]).toEqual([3, groups.flat()]);
  });

  test('are skipped by their statistics, and the rest keep their row numbers', async () => {
    const all = await read(files, { filters: ['n > 8'] });
    expect(column(all, 'n')).toEqual([8, 9, 10, 11, 12, 13]);
    expect([all.rowNumbers, all.plan.rowsPruned]).toEqual([[2, 3, 4, 5, 8, 9], 4]);
  });

  test('are skipped where the type was widened, and kept where it became text', async () => {
    expect((await read({ ...files, 'b.csv': 'n\n0.5\n' }, { filters: ['n < 2.5'] })).plan.rowsPruned).toBe(6);
    const asText = await read(files, { filters: ["n > '7'"], options: { types: { n: 'string' } } });
    expect(asText.plan.rowsPruned).toBe(0);
  });
});

describe('batch scoring', () => {
  const known = [
    { name: 'Day', type: 'date', reading: { dateOrder: 'dmy' } },
    { name: 'n', type: 'double', reading: { decimal: '.' } },
  ];

  test("reads as the model did unless the file shows otherwise, and echoes the file's own text", async () => {
    const all = await read(
      { 'a.csv': 'id;day;n;note\n007;02/01/2024;1,50;NA\n008;x;1;\n;;;\n009;03/01/2024;2;"a\r\nb"\n' },
      { known, columns: ['Day', 'n'], verbatim: true, options: { delimiter: ',', badRows: 'skip' } },
    );
    expect(all.plan.fields).toEqual(known);
    expect([all.lines, all.emptyRows]).toEqual([[2, 5], 1]);
    expect(all.rows).toEqual([
      { Day: '2024-01-02', n: 1.5 },
      { Day: '2024-01-03', n: 2 },
    ]);
    expect(all.verbatim).toEqual([
      { id: '007', day: '02/01/2024', n: '1,50', note: 'NA' },
      { id: '009', day: '03/01/2024', n: '2', note: 'a\r\nb' },
    ]);
  });

  test('echoes Parquet in its own types', async () => {
    const files = { a: parquet({ id: ['int', [7]], day: ['string', ['02/01/2024']] }) };
    const all = await read(files, { known, columns: ['Day'], verbatim: true });
    expect([all.rows, all.verbatim]).toEqual([[{ Day: '2024-01-02' }], [{ id: 7, day: '02/01/2024' }]]);
  });
});

test('a file that changes during the run fails it with its name', async () => {
  const set = new DataSet({ 'a.csv': 'x\n1\n', 'b.parquet': parquet({ x: ['int', [1]] }) });
  const planned = await set.plan();
  set.data.delete('b.parquet');
  expect(await failureOf(readAll(planned))).toMatchObject({ code: 'source-changed', file: 'b.parquet' });
  set.put('a.csv', 'x\n2\n');
  expect(await failureOf(readAll(planned))).toMatchObject({ code: 'source-changed', file: 'a.csv' });
});
