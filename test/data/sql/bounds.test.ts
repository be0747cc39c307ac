import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mayMatch } from '../../../shared/data/sql/bounds.ts';
import { compileExpression, compileFilter } from '../../../shared/data/sql/compile.ts';
import { parseExpression } from '../../../shared/data/sql/parse.ts';
import { cellsOf } from '../../support/tables.ts';
import { COLUMNS, ROWS } from './rows.ts';

const micros = (time) => Date.parse(time) * 1000;
const KNOWN = new Map(
  Object.entries({
    ts: { type: 'timestamp', min: micros('2016-01-10'), max: micros('2016-01-17'), hasNulls: false },
    k: { type: 'int', min: 1, max: 6, hasNulls: false },
    x: { type: 'double', min: 0, max: 10, hasNulls: true },
    s: { type: 'string', min: '10', max: '9', hasNulls: false },
    month: { type: 'string', min: '03', max: '03', hasNulls: false },
    year: { type: 'int', min: 2016, max: 2016, hasNulls: false },
  }),
);

test.each([
  ["ts > '2016-02-01 00:00:00'", false],
  ["'2016-01-10' > ts OR k > 6", false],
  ["ts BETWEEN '2016-01-17' AND '2016-01-20'", true],
  ["to_date(ts) = '2016-01-09' OR year(ts) = 2015", false],
  ["ts > DATE '2016-01-01' + INTERVAL 1 MONTH", false],
  ["ts > 'not a time'", false],
  ['k IN (0, 7) OR k IS NULL', false],
  ['NOT k <= 6', false],
  ["k > '6.5' AND other = 1", false],
  ['k > 6 OR other = 1', true],
  ['x < 0 OR x BETWEEN 11 AND 20', false],
  ['x > 10', true],
  ["s = 'a'", false],
  ['s > 50', true],
  ['month = 4', false],
  ["concat(year, '-', month) LIKE '2016-04%'", false],
  ['year * 100 + month = 201603', true],
  ['ts > 5', true],
])('%s may match: %s', (sql, expected) => {
  expect(mayMatch(parseExpression(sql), (name) => KNOWN.get(name))).toBe(expected);
});

/** As a Parquet writer computes them: without NaN, and text by its bytes. */
function boundsOf(name, rows) {
  const [type, cells] = COLUMNS[name];
  const values = rows.map((row) => cells[row]).filter((cell) => cell !== null && !Number.isNaN(cell));
  values.sort((a, b) => (type === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a - b));
  return { type, min: values[0], max: values.at(-1), hasNulls: rows.some((row) => cells[row] === null) };
}

const oneOf = (text) => fc.constantFrom(...text.split('; '));
const comparing = (subjects, values) => {
  const [subject, value] = [oneOf(subjects), oneOf(`${values}; NULL`)];
  const operator = oneOf('=; !=; <; <=; >; >=; <=>');
  return fc.oneof(
    fc.tuple(subject, operator, value).map((parts) => parts.join(' ')),
    fc.tuple(value, operator, subject).map((parts) => parts.join(' ')),
    fc.tuple(subject, value, value).map(([a, low, high]) => `${a} BETWEEN ${low} AND ${high}`),
    fc.tuple(subject, value, value).map(([a, x, y]) => `${a} IN (${x}, ${y})`),
    fc.tuple(subject, oneOf('IS NULL; IS NOT NULL')).map((parts) => parts.join(' ')),
  );
};

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    comparing(
      'i; k; l; f; d; x; n; -k; year(dt); unix_timestamp(ts); string(d)',
      "0; -0D; 1; 7; 0.1; 0.1F; 2.675; '6.5'; '07'; 2016; 1e300; double('NaN'); double('inf'); 2147483647F; k",
    ),
    comparing(
      'ts; dt; w; to_date(ts); timestamp(dt); date(w)',
      "'2016-01-31'; '2016-01-31 12:00:00'; '2016'; 'x'; DATE '1970-01-01'; TIMESTAMP '2016-02-29 00:30:00'",
    ),
    comparing('s; n; upper(s)', "''; 'a'; 'a😀b😀'; 'aｚ'; 'Hello World'; '日'"),
    comparing('b', 'true; false'),
    tie('condition').map((inner) => `NOT (${inner})`),
    fc
      .tuple(tie('condition'), oneOf('AND; OR'), tie('condition'))
      .map(([a, join, b]) => `(${a}) ${join} (${b})`),
  ),
}));

const someRows = fc.array(fc.nat(ROWS.rows - 1), { minLength: 1, maxLength: 3 });

test('rows that pass a filter are never skipped', () => {
  let skipped = 0;
  fc.assert(
    fc.property(condition, someRows, (sql, rows) => {
      const filter = parseExpression(sql);
      if (mayMatch(filter, (name) => boundsOf(name, rows))) return;
      skipped++;
      expect(compileFilter(filter, ROWS.fields)(ROWS.take(Uint32Array.from(rows)))).toHaveLength(0);
    }),
    { seed: 4, numRuns: Number(process.env.BLOBFIT_FUZZ_RUNS ?? 1500) },
  );
  expect(skipped).toBeGreaterThan(250);
});

test("a filter's fused ranges keep the rows where its expression is true", () => {
  fc.assert(
    fc.property(fc.array(condition, { minLength: 1, maxLength: 2 }), (parts) => {
      const filter = parseExpression(parts.map((part) => `(${part})`).join(' AND '));
      const truths = cellsOf(compileExpression(filter, ROWS.fields).evaluate(ROWS));
      expect([...compileFilter(filter, ROWS.fields)(ROWS)]).toEqual(
        truths.flatMap((truth, row) => (truth ? row : [])),
      );
    }),
    { seed: 5, numRuns: 500 },
  );
});
