import { describe, expect, test } from 'vitest';
import { profileTable } from '../../shared/data/profile/profile.ts';
import { folderStorage } from '../../shared/engine/storage/folder-storage.ts';
import { scratchFolder } from '../support/files.ts';
import { tableOf } from '../support/tables.ts';
import { chanceOfYes, csvOf, rowsOfCsv, SHOP_MODEL, score, shopRows } from './support.ts';

const ROWS = shopRows(300);
const withRow = (index, changes) => csvOf(ROWS.with(index, { ...ROWS[index], ...changes }));
const features = ({ price, count, colour }) => ({ price, count, colour });

test('every row comes out in order with its prediction, whatever the shards', async () => {
  const whole = await score(csvOf(ROWS));
  const scored = rowsOfCsv(whole.bytes);
  expect(whole).toMatchObject({ rows: 300, columns: ['prediction', 'probability_no', 'probability_yes'] });
  expect(whole.codes).toEqual([]);
  expect(csvOf(scored.map(({ prediction, probability_no, probability_yes, ...own }) => own))).toBe(
    csvOf(ROWS),
  );
  for (const [i, row] of ROWS.entries()) {
    expect(scored[i].prediction).toBe(chanceOfYes(row) > 0.5 ? 'yes' : 'no');
    expect(Number(scored[i].probability_yes)).toBeCloseTo(chanceOfYes(row), 14);
    expect(Number(scored[i].probability_no)).toBeCloseTo(1 - chanceOfYes(row), 14);
  }
  // The second cuts shards into parts, and ranks the scores in bands.
  for (const sizing of [{ shardBytes: 190 }, { shardBytes: 2000, memoryBytes: 12_000 }]) {
    const sharded = await score(csvOf(ROWS), sizing);
    expect(sharded.bytes.equals(whole.bytes)).toBe(true);
    expect(sharded.metrics.confusion).toEqual(whole.metrics.confusion);
    expect(sharded.metrics.auc).toBeCloseTo(whole.metrics.auc, 12);
  }
});

describe('labels', () => {
  function metricsOf(rows) {
    const [no, yes] = [0, 1].map((paid) => rows.filter((row) => row.paid === paid).map(chanceOfYes));
    const wins = yes.flatMap((a) => no.map((b) => (Math.sign(a - b) + 1) / 2));
    const right = yes.filter((chance) => chance > 0.5).length + no.filter((chance) => chance <= 0.5).length;
    return {
      rows: no.length + yes.length,
      auc: expect.closeTo(wins.reduce((a, b) => a + b) / wins.length, 12),
      accuracy: expect.closeTo(right / (no.length + yes.length), 12),
    };
  }

  test('give metrics, from their inputs or from the derived column', async () => {
    expect((await score(csvOf(ROWS))).metrics).toMatchObject(metricsOf(ROWS));
    const derived = ROWS.map((row) => ({ ...features(row), Outcome: row.paid ? 'yes' : 'no' }));
    expect((await score(csvOf(derived))).metrics).toMatchObject(metricsOf(ROWS));
  });

  test('that are null, unknown or unreadable leave their rows scored and out of the metrics', async () => {
    const rows = ROWS.map((row) => ({ ...row, paid: ['', 7, 'pending'][row.id % 50] ?? row.paid }));
    const { bytes, metrics, warnings } = await score(csvOf(rows), { shardBytes: 2000, memoryBytes: 9000 });
    expect(rowsOfCsv(bytes).map(({ paid }) => paid)).toEqual(rows.map(({ paid }) => String(paid)));
    expect(metrics).toMatchObject(metricsOf(rows));
    expect(warnings).toEqual([
      { code: 'unlabelled-rows', message: expect.stringContaining('18 of 300 rows') },
    ]);
  });

  test('that are absent or all empty give no metrics', async () => {
    const absent = await score(csvOf(ROWS.map(features)));
    expect([absent.rows, absent.metrics, absent.codes]).toEqual([300, undefined, []]);
    const empty = await score(csvOf(ROWS.map((row) => ({ ...row, paid: '' }))));
    expect([empty.rows, empty.metrics, empty.codes]).toEqual([300, undefined, ['unlabelled-rows']]);
  });
});

describe('columns', () => {
  const ROW = { price: 3, count: 2, colour: 'red' };
  const chance = ({ bytes }) => Number(rowsOfCsv(bytes)[0].probability_yes);

  test('a derived column may stand for its inputs, and is not read beside them', async () => {
    expect(chance(await score('colour,total\nred,6\n'))).toBeCloseTo(chanceOfYes(ROW), 14);
    expect(chance(await score(csvOf([{ ...ROW, total: 'lots' }])))).toBeCloseTo(chanceOfYes(ROW), 14);
  });

  test("a partition's folder gives its column", async () => {
    const scored = await score('price,count\n3,2\n', { path: 'colour=red/part-0.csv' });
    expect(chance(scored)).toBeCloseTo(chanceOfYes(ROW), 14);
  });

  test('a name that is taken loses neither column', async () => {
    const { bytes, codes } = await score(csvOf([{ ...ROW, Prediction: 'mine', scored_prediction: 'too' }]));
    expect(rowsOfCsv(bytes)[0]).toMatchObject({
      Prediction: 'mine',
      scored_prediction: 'too',
      scored_scored_prediction: 'yes',
    });
    expect(codes).toEqual(['renamed-columns']);
  });

  test("the model's own names and IndexToString's outputs are used", async () => {
    const params = { inputCol: 'guess', outputCol: 'advice', labels: ['drop', 'call'] };
    const model = {
      ...SHOP_MODEL,
      target: { ...SHOP_MODEL.target, classes: ['a', 'A'] },
      columns: { ...SHOP_MODEL.columns, prediction: 'guess', probability: 'p' },
      afterStages: [{ type: 'IndexToString', params, state: { labels: params.labels } }],
    };
    const { bytes, columns } = await score(csvOf([ROW]), { model });
    expect(columns).toEqual(['guess', 'advice', 'p_a', 'scored_p_A']);
    expect(rowsOfCsv(bytes)[0]).toMatchObject({ guess: 'A', advice: 'call' });
  });
});

test('drift and unseen categories are counted over all the shards', async () => {
  const profile = profileTable(tableOf({ price: ['double', ROWS.map(({ price }) => price)] }));
  const options = { model: { ...SHOP_MODEL, profile }, shardBytes: 1000 };
  expect((await score(csvOf(ROWS), options)).codes).toEqual([]);
  const changed = ROWS.map((row) => ({
    ...row,
    price: row.price + 4,
    colour: row.id % 100 ? 'red' : 'teal',
  }));
  expect((await score(csvOf(changed), options)).warnings).toEqual([
    { code: 'unseen-categories', message: expect.stringContaining('"colour" (3 rows, such as "teal")') },
    { code: 'drift', message: expect.stringContaining('"price"') },
  ]);
});

test('lines that hold no value are left out, and said to be', async () => {
  const { rows, warnings } = await score('price,count,colour\n1,2,red\n,,\n3,4,blue\n');
  expect(rows).toBe(2);
  expect(warnings).toEqual([{ code: 'empty-rows', message: expect.stringContaining('1 line without') }]);
});

test('so is the blank line that stands for a null in a file of one column', async () => {
  const derive = [...SHOP_MODEL.derive, { name: 'colour', type: 'string', expression: "'red'" }];
  const model = { ...SHOP_MODEL, inputs: SHOP_MODEL.inputs.slice(0, 2), derive };
  const { rows, codes } = await score('total\n1\n\n3\n', { model });
  expect([rows, codes]).toEqual([2, ['empty-rows']]);
});

test.each([
  ['a bad cell', withRow(200, { count: 'many' }), 'unreadable-value', { line: 202, column: 'count' }],
  ['a ragged row', withRow(250, { extra: 1 }), 'ragged-row', { line: 252 }],
  ['a row that no stage can take', withRow(77, { price: '' }), 'missing-number', { line: 79, row: 78 }],
  ['a missing column', 'price,color\n1,red\n', 'missing-column', { column: 'count' }],
  ['no rows', 'price,count,colour\n', 'no-rows', {}],
  ['a workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'unsupported-format', {}],
])('%s fails the file, though the pipeline skips bad rows', async (_, content, code, location) => {
  const model = { ...SHOP_MODEL, provenance: { sourceOptions: { badRows: 'skip' } } };
  const storage = folderStorage(scratchFolder());
  const sizing = { shardBytes: 2000, memoryBytes: 9000 };
  const error = await score(content, { model, storage, ...sizing }).catch((error) => error);
  expect(error).toMatchObject({ name: 'UserError', code, location: { file: 'in.csv', ...location } });
  expect(error.message).toMatch(location.line ? `in.csv, line ${location.line}: ` : 'in.csv');
  expect(error.message).not.toContain('badRows');
  expect(await storage.container('predictions').stat('in.csv')).toBeUndefined();
});
