import { expect, test } from 'vitest';
import { countDrift, driftWarnings, mergeDriftCounts } from '../../../shared/data/profile/drift.ts';
import { profileTable } from '../../../shared/data/profile/profile.ts';
import { tableOf } from '../../support/tables.ts';
import { seeded, times } from '../../tasks/classification/synthetic.ts';

const WORDS = 'late parcel box left at the door with a neighbour signed for damaged wet'.split(' ');

/** Day `day` of a synthetic shop: ids and clocks move on, and all else stays as it is. */
function orders(rows, day, changes = {}) {
  const random = seeded(rows + day);
  const { uniform, normal, pick } = random;
  const seconds = () => 1.7e9 + Math.floor((day + uniform()) * 86_400);
  const columns = {
    serial: ['long', (row) => day * 1e6 + row],
    customerId: ['int', () => day * 1e4 + Math.floor(300 * uniform() ** 2)],
    reference: ['string', (row) => `R-${day}-${row}`],
    placed: ['timestamp', () => seconds() * 1e6],
    clock: ['long', seconds],
    dayText: ['string', () => new Date(seconds() * 1000).toISOString().slice(0, 10)],
    year: ['int', () => 2020 + day],
    income: ['long', () => Math.round(40_000 * Math.exp(normal() / 2))],
    weight: ['double', () => (uniform() < 0.1 ? null : normal())],
    items: ['int', () => pick([1, 1, 1, 2, 3])],
    gift: ['boolean', () => uniform() < 0.2],
    country: ['string', () => pick(['NL', 'NL', 'DE', 'NA', '__proto__', null])],
    town: ['string', () => `town ${Math.floor(400 * uniform() ** 2)}`],
    note: ['string', () => times(8 + Math.floor(20 * uniform()), () => pick(WORDS)).join(' ')],
  };
  return tableOf(
    Object.fromEntries(
      Object.entries(columns).map(([name, [type, make]]) => [
        name,
        [type, times(rows, (row) => (changes[name] ? changes[name](make(row), random) : make(row)))],
      ]),
    ),
  );
}

const stored = (table) => JSON.parse(JSON.stringify(profileTable(table)));
const profile = stored(orders(3000, 0));
const messages = (table, known = profile) =>
  driftWarnings(countDrift(table, known), known).map((one) => one.message);

test('a profile tells ids and times from measurements, categories and text', () => {
  const named = (role) => profile.columns.filter((column) => column.role === role).map(({ name }) => name);
  expect(named('identifier')).toEqual(['serial', 'customerId', 'reference']);
  expect(named('time')).toEqual(['placed', 'clock', 'dayText', 'year']);
  expect(named('number')).toEqual(['income', 'weight', 'items', 'gift']);
  expect(named('category')).toEqual(['country', 'town']);
  expect(named('text')).toEqual(['note']);
});

test('a profile is strict JSON of what is there', () => {
  const table = tableOf({
    size: ['double', [3, 1, null, Number.NaN, Infinity, 2, 5, -0]],
    kind: ['string', ['b', 'a', 'b', null, 'b', 'a', '', null]],
    none: ['int', times(8, () => null)],
  });
  expect(stored(table)).toStrictEqual(profileTable(table));
  expect(profileTable(table).columns).toMatchObject([
    { missing: 3, distinct: 5, values: { quartiles: [0, 1, 2, 3, 5] } },
    {
      missing: 2,
      top: [
        { value: 'b', count: 3 },
        { value: 'a', count: 2 },
        { value: '', count: 1 },
      ],
    },
    { missing: 8, distinct: 0 },
  ]);
});

test('later rows of the same kind raise nothing, whatever the size of either side', () => {
  const profiles = [profile, stored(orders(60, 0)), stored(orders(400, 0))];
  for (const rows of [1, 3, 20, 100, 1000, 20_000]) {
    for (const day of rows > 100 ? [9] : times(15, (i) => i + 1)) {
      const table = orders(rows, day);
      expect(profiles.flatMap((known) => messages(table, known))).toEqual([]);
    }
  }
});

test.each([
  ['income', (value) => value * 100, /100% of its values are more than [\d,]+, against 0% in training/],
  ['income', (value) => Math.round(value * 1.4), /are more than/],
  ['weight', (value) => (value === null ? null : value / 3), /are more than -0\.\d+ and at most 0\.\d+/],
  ['weight', () => null, /100% of its values are missing/],
  ['placed', (value, { uniform }) => (uniform() < 0.5 ? null : value), /are missing/],
  ['items', () => 0, /100% of its values are at most 1,/],
  ['gift', () => true, /100% of its values are true/],
  ['country', (value) => value?.toLowerCase() ?? null, /are rare or new ones, against 0%/],
  ['country', (value) => (value === 'DE' ? 'NL' : value), /are "(NL|DE)"/],
  ['note', (value) => value.slice(0, 20), /are at most \d+ bytes long/],
])('a change to %s is named', (name, change, message) => {
  const found = messages(orders(1500, 5, { [name]: change }));
  expect(found).toEqual([expect.stringContaining(`Column "${name}" has drifted`)]);
  expect(found[0]).toMatch(message);
});

test('shards add up to the whole, and a column that the file lacks is passed over', () => {
  const table = orders(900, 2, { items: () => 7 }).keep(['items', 'country', 'note']);
  const shards = [
    [0, 0],
    [0, 100],
    [100, 900],
  ].map(([from, to]) => countDrift(table.take(Uint32Array.from(times(to - from, (i) => from + i))), profile));
  expect(mergeDriftCounts(shards)).toEqual(countDrift(table, profile));
  expect(driftWarnings(mergeDriftCounts(shards), profile)).toEqual([
    { code: 'drift', message: expect.stringContaining('"items"') },
  ]);
});
