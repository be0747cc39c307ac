import fc from 'fast-check';
import { expect, test } from 'vitest';
import { quoteName } from '../../../shared/data/sql/quote.ts';
import { Table } from '../../../shared/data/table/table.ts';
import { printPipeline } from '../../../shared/pipeline/auto/print-pipeline.ts';
import { parsePipeline } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { STAGE_SCHEMAS } from '../../../shared/stages/schemas.ts';
import { tableOf } from '../../support/tables.ts';
import { choose, fitted } from './choose.ts';

const RUNS = { seed: 1, numRuns: 50, endOnFailure: true };
const CLASHING = [
  'x',
  'features',
  'Numbers',
  'scaled numbers',
  'x index',
  'x vector',
  'x is missing',
  'log(x)',
];
const AWKWARD = [
  'x hour',
  'x words',
  '__proto__',
  'select',
  'a.b',
  'a`b',
  '<b>&',
  '# a: [',
  ' a ',
  '1',
  'true',
];
const PIECES = [...'a \n\r\t`\'"\\#:-{$*&!%\u0085\u2028\u202e\ufeff\x1b\x7f😀'];

const name = fc.oneof(
  fc.constantFrom(...CLASHING),
  fc.constantFrom(...AWKWARD),
  fc.string({ unit: fc.constantFrom(...PIECES), minLength: 1, maxLength: 6 }),
);
const VALUES = [
  ['double', fc.double()],
  ['double', fc.constantFrom(0, 0, 0, 0.1, 1e-9, 1e15 + 0.5, Infinity, -Infinity, Number.NaN)],
  ['double', fc.nat(99).map((step) => 1e15 + step / 8)],
  ['float', fc.float()],
  ['int', fc.integer()],
  ['int', fc.nat(3)],
  ['long', fc.maxSafeInteger()],
  ['boolean', fc.nat(1)],
  ['date', fc.integer({ min: -50_000, max: 50_000 })],
  ['timestamp', fc.integer({ min: 0, max: 2e15 })],
  ['string', fc.string({ unit: fc.constantFrom(...PIECES, ...'é送货') })],
  ['string', fc.constantFrom('', ' ', '__unknown', '(missing)', '(other)')],
  ['string', fc.lorem({ mode: 'sentences', maxCount: 1 })],
  ['string', fc.nat(1439).map((minute) => `${Math.floor(minute / 60)}:${10 + (minute % 50)}`)],
];

const cells = (value, rows) => fc.array(value, { minLength: rows, maxLength: rows });
const column = (rows) =>
  fc.tuple(name, fc.constantFrom(...VALUES), fc.boolean()).chain(([name, [type, value], hasNulls]) =>
    fc.record({
      name: fc.constant(name),
      type: fc.constant(type),
      seen: cells(hasNulls ? fc.option(value) : value, rows),
      later: cells(fc.oneof(fc.constant(null), ...VALUES.filter(([t]) => t === type).map(([, v]) => v)), 20),
    }),
  );

const tableFrom = (columns, part) =>
  new Table(
    columns[0][part].length,
    columns.map((each) => [each.name, tableOf({ c: [each.type, each[part]] }).column('c')]),
  );

const cases = fc
  .constantFrom(2, 7, 40, 100)
  .chain((rows) =>
    fc.uniqueArray(column(rows), { minLength: 1, maxLength: 5, selector: ({ name }) => name.toLowerCase() }),
  )
  .chain((columns) =>
    fc.record({
      columns: fc.constant(columns),
      requested: fc.boolean(),
      sampleRate: fc.constantFrom(1, 1, 1e-6),
    }),
  );

/** Labels that turn with the first column's rank, so that bins are chosen too. */
function optionsFor({ columns: [{ seen }], ...options }) {
  const sorted = seen.toSorted((a, b) => a - b);
  const labels = Int32Array.from(seen, (value) => Math.floor((3 * sorted.indexOf(value)) / seen.length) & 1);
  return { ...options, labels };
}

function forUsableTables(check) {
  fc.assert(
    fc.property(cases, (given) => {
      const [table, options] = [tableFrom(given.columns, 'seen'), optionsFor(given)];
      try {
        choose(table, options);
      } catch (error) {
        fc.pre(error.code !== 'no-features');
      }
      check(table, options, given.columns);
    }),
    RUNS,
  );
}

test('any row gets finite features, whatever the sample held', () => {
  forUsableTables((table, options, columns) => {
    const { apply } = fitted(table, options);
    for (const rows of [table, tableFrom(columns, 'later')]) {
      const { offsets, values } = apply(rows);
      expect(offsets).toHaveLength(rows.rows + 1);
      expect(values.every(Number.isFinite)).toBe(true);
    }
  });
});

test('the printed pipeline reads back as the same stages, whatever the names', () => {
  forUsableTables((table, options, [{ name }]) => {
    const choice = choose(table, options);
    const label = quoteName(name);
    const oneLine = parsePipeline({ path: 'p.yaml', text: 'label: y' });
    const text = printPipeline({ ...oneLine, label, taskOptions: { positive: name } }, choice);
    expect(text).not.toMatch(/[^\P{Cc}\n]|\u2028/u);
    expect(parsePipeline({ path: 'p.yaml', text })).toEqual({
      ...oneLine,
      label,
      task: 'classification',
      taskOptions: { positive: name },
      stages: choice.stages.map(({ type, params }) => ({ type, params: STAGE_SCHEMAS[type].parse(params) })),
    });
  });
});
