import { describe, expect, test } from 'vitest';
import { Random } from '../../../examples/random.ts';
import { describeFeatures } from '../../../shared/stages/features.ts';
import { cellsOf, tableOf } from '../../support/tables.ts';
import { choose, fitted } from './choose.ts';

const ROWS = 600;
const HOUR = 3_600_000_000;
const WORDS = 'late parcel broken refund quick friendly driver lost again thanks never box'.split(' ');

/** Synthetic cells, the same in every run. */
function cells(make, rows = ROWS) {
  const random = new Random(7);
  return Array.from({ length: rows }, (_, row) => make(random, row));
}

const words = (random, count) => Array.from({ length: count }, () => WORDS[random.between(0, 11)]).join(' ');
const sentences = cells((random) => words(random, 8));
const noise = ['double', cells((random) => random.bell())];

function reasonFor(name, column, options) {
  const { columns } = choose(tableOf({ [name]: column, other: noise }), options);
  return columns.find((each) => each.name === name).reason;
}

function featureNames(table, options) {
  const features = describeFeatures(fitted(table, options).stages, table.fields, 'features');
  return features.names(Array.from({ length: features.size }, (_, index) => index));
}

describe('a column is taken for', () => {
  test.for([
    ['height', 'double', (r) => 170 + 10 * r.bell(), /^a number$/],
    ['salary', 'int', (r) => r.between(20_000, 90_000), /^a number$/],
    ['paid', 'int', (r) => r.between(0, 500), /^a number$/],
    ['sorted', 'int', (_, row) => row ** 3, /^a number/],
    ['income', 'double', (r) => Math.exp(2 * r.bell()), /^a number; its logarithm/],
    ['age', 'int', (r) => (r.chance(0.1) ? null : r.between(18, 90)), /^a number; a flag/],
    ['ratio', 'double', (r) => (r.chance(0.1) ? Number.NaN : r.next()), /^a number; a flag/],
    ['member', 'boolean', (r) => r.between(0, 1), /^a category with 2 values$/],
    ['ticked', 'string', (r) => (r.chance(0.3) ? 'x' : null), /^a category with 1 value; missing/],
    [
      'city',
      'string',
      (r) => ['New York', 'San Jose', 'Oslo'][r.between(0, 2)],
      /^a category with 3 values$/,
    ],
    ['brand', 'string', (r) => `b${Math.floor(1 / r.next())}`, /^a category .* rare ones pooled/],
    ['PULocationID', 'int', (r) => r.between(1, 30), /^a category with 30 values/],
    ['review', 'string', (r) => words(r, 8), /^text: TF-IDF of its words and pairs of words$/],
    ['street', 'string', (r) => `${r.between(1, 999)} ${words(r, 1)} road`, /^text/],
    [
      '评论',
      'string',
      (r) => `送货很快包装完好${String.fromCharCode(0x4e00 + r.between(0, 999))}`,
      /characters/,
    ],
    ['at', 'timestamp', (r) => r.between(0, 24 * 300) * HOUR, /^a timestamp: its hour, weekday, month$/],
    ['born', 'date', (r) => r.between(0, 9000), /^a date: its weekday, month, year$/],
    ['clock', 'string', (r) => `${r.between(0, 23)}:${r.between(10, 59)}`, /^a time of day: its hour$/],
    ['n', 'int', (_, row) => 5000 + 7 * row, /^left out: an id/],
    ['shuffled', 'int', (_, row) => (row * 257) % ROWS, /^left out: an id/],
    ['customer_id', 'long', (r) => r.between(0, 1e9), /^left out: an id/],
    ['token', 'string', (r) => r.next().toString(36), /^left out: an id/],
    ['country', 'string', () => 'NO', /^left out: it has one value$/],
    ['empty', 'double', () => null, /^left out: it has no values$/],
  ])('%s (%s)', ([name, type, make, reason]) => {
    expect(reasonFor(name, [type, cells(make)])).toMatch(reason);
  });
});

test('an id that the pipeline asks for is used', () => {
  const requested = { requested: true };
  expect(reasonFor('n', ['int', cells((_, row) => row)], requested)).toBe('a number');
  expect(reasonFor('mail', ['string', cells((_, row) => `u${row}@example.org`)], requested)).toMatch(/^text/);
});

test('what outgrows a vocabulary in all the rows is hashed or left out', () => {
  const ofMany = { sampleRate: 1e-5 };
  expect(reasonFor('review', ['string', sentences], ofMany)).toMatch(/hashed/);
  const visitors = ['string', cells((random, row) => (random.chance(0.3) ? `v${row}` : 'guest'))];
  expect(reasonFor('visitor', visitors)).toMatch(/^a category/);
  expect(reasonFor('visitor', visitors, ofMany)).toMatch(/^left out: an id/);
});

test('a number is binned where the odds bend, and not where they are straight', () => {
  const rows = cells((random) => ({ x: 3 * random.bell(), draw: random.next() }), 3000);
  const table = tableOf({ x: ['double', rows.map(({ x }) => x)] });
  const reasonWith = (odds) => {
    const labels = Int32Array.from(rows, ({ x, draw }) => Number(draw < 1 / (1 + Math.exp(-odds(x)))));
    return choose(table, { labels }).columns[0].reason;
  };
  expect(reasonWith((x) => x - 1)).toBe('a number');
  expect(reasonWith((x) => 1000 * x)).toBe('a number');
  expect(reasonWith((x) => Math.abs(x) - 2)).toMatch(/bins too/);
});

test('three classes in a row along a number need no bins', () => {
  const labels = Int32Array.from(cells((_, row) => row % 3, 3000));
  const table = tableOf({ x: ['double', cells((random, row) => labels[row] + random.bell(), 3000)] });
  expect(choose(table, { labels }).columns[0].reason).toBe('a number');
});

test('the hour is read from either clock', () => {
  const times = cells((random) => `${random.between(1, 12)}:${random.between(10, 59)} PM`);
  const { apply } = fitted(tableOf({ t: ['string', times] }), {}, 't hour');
  const given = ['12:05 AM', '1:00 am', '12:30 PM', '11:59:59 p.m.', '12:10', '18:45', 'soon', null];
  expect(cellsOf(apply(tableOf({ t: ['string', given] })))).toEqual([0, 1, 12, 23, 12, 18, null, null]);
});

test('a wild value neither sets the scale nor passes the limit', () => {
  const heights = cells((random, row) => (row === 5 ? 1e12 : random.between(150, 200)));
  const { apply } = fitted(tableOf({ h: ['double', heights] }), {}, 'h');
  const given = [180, 1e12, -Infinity, null, Number.NaN];
  const [usual, high, low, ...missing] = cellsOf(apply(tableOf({ h: ['double', given] })));
  expect([usual, high, low]).toEqual([180, 250, 100]);
  expect(missing).toEqual(Array(2).fill(heights.toSorted((a, b) => a - b)[ROWS / 2 - 1]));
});

test("features go by their columns' names", () => {
  const levels = cells((_, row) => row % 4);
  const table = tableOf({
    'Fare $': ['double', cells((random) => (random.chance(0.1) ? null : Math.exp(2 * random.bell())))],
    level: ['int', levels],
    speed: ['int', cells((random, row) => levels[row] * 100 + random.between(0, 99))],
    plan: ['string', cells((random, row) => (row === 0 ? 'gold' : random.chance(0.5) ? 'free' : null))],
    day: ['date', cells((random) => random.between(0, 60))],
    note: ['string', sentences],
  });
  const named = featureNames(table, { labels: Int32Array.from(levels, (level) => level % 2) });
  expect(named).toEqual(
    expect.arrayContaining(
      [
        ['Fare $', 'Fare $'],
        ['Fare $', 'log(Fare $)'],
        ['Fare $', 'Fare $ is missing'],
        ['level', 'level = 3'],
        ['speed', expect.stringMatching(/^\d+ ≤ speed < \d+$/)],
        ['plan', 'plan = free'],
        ['plan', 'plan = (missing)'],
        ['plan', 'plan = (other)'],
        ['day', 'day weekday = Mon'],
        ['day', 'day month = Feb'],
        ['note', 'late'],
        ['note', 'late parcel'],
      ].map(([column, label]) => ({ column, label })),
    ),
  );
});

test('with no usable column, the error says why of each', () => {
  const table = tableOf({ id: ['int', cells((_, row) => row)], kind: ['string', cells(() => 'a')] });
  expect(() => choose(table)).toThrow(/"id" is left out: an id.* "kind" is left out: it has one value/);
});
