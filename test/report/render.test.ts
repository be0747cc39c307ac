import fc from 'fast-check';
import { parseHTML } from 'linkedom';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { profileTable } from '../../shared/data/profile/profile.ts';
import { equalBins } from '../../shared/html/charts/bins.ts';
import { chartColumns, chartsSchema } from '../../shared/pipeline/spec/chart-spec.ts';
import { renderReport } from '../../shared/report/render.ts';
import { tableOf } from '../support/tables.ts';
import { times } from '../tasks/classification/synthetic.ts';
import { exampleReport } from './example.ts';

let example;
beforeEach(async () => {
  example ??= await exampleReport({ rows: 300 });
});

async function read(data) {
  const { document } = parseHTML(await renderReport(data));
  const texts = (selector, within = document) =>
    [...within.querySelectorAll(selector)].map((node) => node.textContent.trim());
  const card = (title) =>
    [...document.querySelectorAll('figure')].find((one) => texts('h3', one)[0] === title);
  return { texts, card };
}

function withColumns(columns, charts) {
  const table = tableOf(columns);
  const labels = Int32Array.from(times(table.rows, (row) => row % 2));
  return { ...example, sample: { train: { table, labels } }, profile: profileTable(table), charts };
}

test('gives the verdict first, then every part', async () => {
  const { texts, card } = await read(example);
  expect(texts('h2')).toEqual([
    'Clearly better than guessing',
    'How well it predicts',
    'What it relies on',
    'Charts',
    'The data',
    'Training',
  ]);
  const { metrics, intervals, baseline } = example.evaluations.test;
  for (const figure of [metrics.accuracy, ...intervals.accuracy, baseline.accuracy]) {
    expect(texts('.tile')[1]).toContain(figure.toFixed(3));
  }
  expect(texts('.warnings p')).toEqual(example.warnings.map(({ message }) => message));
  expect(texts('td', card('Confusion matrix')).map(Number)).toEqual(metrics.confusion.flat());
  expect(texts('tbody th', card('Tuning'))).toEqual(['1', '2 chosen', '3']);
  for (const title of ['ROC curve', 'Precision and recall', 'Calibration', 'Outcomes', 'Loss by iteration']) {
    expect(card(title).querySelector('svg[role=img]')).not.toBeNull();
  }
});

test('the headline tells the worst', async () => {
  const headline = async (change) => (await read({ ...example, ...change })).texts('h2')[0];
  const warned = (...codes) => headline({ warnings: codes.map((code) => ({ code, message: '' })) });
  expect(await warned('overfit', 'leakage')).toBe('Probably too good to be true');
  expect(await warned('no-signal')).toBe('Hardly better than guessing');
  expect(await headline({ evaluations: { train: example.evaluations.train } })).toMatch(/^Not yet tested/);
});

test('a feature is listed under the class that it favours, whichever class is positive', async () => {
  for (const data of [example, await exampleReport({ rows: 60, positive: 0 })]) {
    const { texts, card } = await read(data);
    expect(texts('tbody th', card('Towards class "late"'))[0]).toBe('distance');
    expect(texts('tbody th', card('Towards class "on time"'))[0]).toBe('parcel in note');
  }
});

test('many classes are cut to the largest, and a few get a curve each', async () => {
  const few = await read(await exampleReport({ numClasses: 4, rows: 200 }));
  expect(few.texts('.legend li', few.card('ROC curve'))).toHaveLength(4);
  const many = await read(await exampleReport({ numClasses: 60, rows: 300 }));
  expect(many.card('ROC curve')).toBeUndefined();
  expect(many.texts('td', many.card('Confusion matrix'))).toHaveLength(400);
});

test('charts show what the rows hold', async () => {
  const { texts, card } = await read(
    withColumns(
      {
        kind: ['string', ['a', 'b', 'a', null, 'a', '', 'a', 'b']],
        size: ['int', [1, 7, 2, 9, 3, null, 3, 7]],
      },
      [
        { pie: { column: 'KIND', title: 'pie' } },
        { box: { column: 'size', by: 'kind', title: 'box' } },
        { histogram: { column: 'kind', title: 'text' } },
        { bar: { column: 'gone', title: 'absent' } },
      ],
    ),
  );
  expect(texts('.legend li', card('pie'))).toEqual(['a 50%', 'b 25%', '(blank) 12.5%', '(missing) 12.5%']);
  expect(texts('title', card('box'))).toEqual([
    'a: median 2.5, 4 rows',
    'b: median 7, 2 rows',
    '(missing): median 9, 1 row',
  ]);
  expect(texts('.undrawn')).toEqual([
    expect.stringMatching(/"kind" holds text/),
    expect.stringMatching(/no column "gone"/),
  ]);
});

test('a chart is drawn even if the test rows lack its column', async () => {
  const { train, test } = example.sample;
  const { texts } = await read({
    ...example,
    sample: { train, test: { ...test, table: test.table.keep(['id']) } },
  });
  expect(texts('.undrawn')).toEqual([]);
  expect(texts('.legend li')).toContainEqual(expect.stringMatching(/^Harbour/));
});

test('bins are round, and a far-off value does not flatten them', () => {
  const tenths = Float64Array.from([...times(1000, (i) => Math.floor(i / 100) / 10), 1e9]);
  expect(equalBins(tenths, 10).map(({ rows }) => rows)).toEqual(times(10, () => 100));
});

test('no column, however odd, breaks a chart or makes the library complain', async () => {
  const warn = vi.spyOn(console, 'warn');
  const number = fc.oneof(
    fc.double(),
    fc.integer({ min: 0, max: 3 }),
    fc.constantFrom(null, 2 ** 62, 0.1 + 0.2, 0.3),
  );
  const type = fc.constantFrom('double', 'long', 'date', 'timestamp');
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom(null, '', '1', '2020-01-01', 'red'));
  const charts = [
    ...['x', 'text'].flatMap((column) => [
      { pie: { column } },
      { bar: { column } },
      { box: { column: 'x', by: column } },
    ]),
    { histogram: { column: 'x' } },
    { scatter: { x: 'x', y: 'x' } },
  ];
  await fc.assert(
    fc.asyncProperty(
      type,
      fc.array(fc.tuple(number, text), { minLength: 1, maxLength: 6 }),
      async (xType, rows) => {
        const columns = {
          x: [xType, rows.map(([x]) => x)],
          text: ['string', rows.map(([, value]) => value)],
        };
        expect(await renderReport(withColumns(columns, charts))).not.toMatch(/="[^"]*(NaN|undefined)[^"]*"/);
      },
    ),
    { seed: 6, numRuns: 20 },
  );
  expect(warn).not.toHaveBeenCalled();
});

describe('charts:', () => {
  test('names the columns that each chart needs', () => {
    const charts = chartsSchema.parse([
      { pie: { column: 'a' } },
      { box: { column: 'b', by: 'c' } },
      { scatter: { x: 'd', y: 'e', title: 't' } },
    ]);
    expect(charts.map(chartColumns)).toEqual([['a'], ['b', 'c'], ['d', 'e']]);
  });

  test.each([
    {},
    { line: { column: 'a' } },
    { box: { column: 'a' } },
    { pie: { column: 'a' }, bar: { column: 'a' } },
  ])('refuses %j', (chart) => expect(chartsSchema.safeParse([chart]).success).toBe(false));
});
