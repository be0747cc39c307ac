import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readRecords } from '../../../shared/data/formats/records.ts';
import { mayMatch } from '../../../shared/data/sql/bounds.ts';
import { compileExpression, compileFilter } from '../../../shared/data/sql/compile.ts';
import { flattenStatement, printSelect } from '../../../shared/data/sql/flatten.ts';
import { parseExpression } from '../../../shared/data/sql/parse.ts';
import { quoteName, quoteString } from '../../../shared/data/sql/quote.ts';
import { referencedColumns } from '../../../shared/data/sql/references.ts';
import { parseSelect } from '../../../shared/data/sql/select.ts';
import { UserError } from '../../../shared/errors.ts';
import { LIMITS } from '../../../shared/limits.ts';
import { cellsOf, tableOf } from '../../support/tables.ts';
import { generateExpressions } from './generate.ts';
import { ROWS } from './rows.ts';

const table = tableOf({ a: ['int', [1, 2, null]] });
const run = (sql, on = table) => cellsOf(compileExpression(parseExpression(sql), on.fields).evaluate(on));

test.each([
  ['lowr(a)', /"lowr" is not supported. Did you mean lower\?/],
  ['constructor(a)', /"constructor" is not supported/],
  ['count(*)', /aggregate/],
  ['max(a, 1)', /least or greatest/],
  ['lag(a) OVER ()', /window function/],
  ['rand()', /use sample/],
  ['current_date', /different values/],
  ['substring(a)', /takes 2 to 3 arguments, not 1/],
  ["date_format(a, 'YYYY')", /Did you mean y, the year/],
  ["date_format(a, 'yyyy-MM-ddTHH')", /Put it in quotes/],
  ['date_format(a, a)', /must be text in quotes/],
  ["date_trunc('huor', a)", /nearest is hour/],
  ["from_utc_timestamp(a, 'Mars/Olympus')", /not a time zone/],
  ["a RLIKE '(?=x)'", /look-ahead/],
  ["regexp_extract(a, 'x')", /group 1, but the pattern has 0/],
  ["regexp_replace(a, 'x', '$')", /names no group/],
  ['trip distance > 0', /at "distance > 0".*back quotes/],
  ['a.', /name after the dot/],
  ["a = 'open", /closing ' is missing/],
  ['CASE WHEN a THEN 1', /expected END/],
  ['CAST(a AS blob)', /expected boolean, int/],
  ['a IN (SELECT 1)', /subqueries/],
  ['', /expected a value/],
])('%s is refused while parsing', (sql, message) => {
  expect(() => parseExpression(sql)).toThrow(message);
});

test('columns are listed once, whatever their case', () => {
  const expression = parseExpression('CASE `a b` WHEN X THEN x + date ELSE CAST(__proto__ AS int) END');
  expect(referencedColumns(expression)).toEqual(['a b', 'X', 'date', '__proto__']);
});

test('a path names the column that its back-quoted whole does', () => {
  for (const sql of ['a.`b c`', '`a`.`b c`', '`a.b c`', '__THIS__.a.`b c`', '`__THIS__`.`a.b c`'])
    expect(parseExpression(sql)).toEqual({ kind: 'column', name: 'a.b c' });
  expect(referencedColumns(parseExpression('trip.fare.tip / trip.date'))).toEqual([
    'trip.fare.tip',
    'trip.date',
  ]);
});

test('any name and any text survive quoting', () => {
  const awkward = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'`\'"\\%_{$}r0u \n😀') }),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('null', 'CASE', 'not', 'select', '1e3', 'current_date', 'r'),
  );
  fc.assert(
    fc.property(awkward, (text) => {
      expect(parseExpression(quoteName(text))).toEqual({ kind: 'column', name: text });
      expect(parseExpression(quoteString(text))).toEqual({ kind: 'literal', type: 'string', value: text });
    }),
    { seed: 1, numRuns: 500 },
  );
});

describe('SELECT', () => {
  test('takes stars, aliases and WHERE', () => {
    const { items, where } = parseSelect(
      'select *, a + 1 AS b, a `c d`, __THIS__.a FROM __THIS__ WHERE a > 1;',
    );
    expect(items.map((item) => item.name ?? item.kind)).toEqual(['star', 'b', 'c d', 'a']);
    expect([...compileFilter(where, table.fields)(table)]).toEqual([1]);
  });

  test.each([
    ['SELECT `__THIS__`.*, `x` * 2.0 AS `y`\nFROM `__THIS__`', 'SELECT *, x * 2.0 AS y FROM __THIS__'],
    ['SELECT t.*, t.s.a, s.b + 1 c FROM __THIS__ AS t', 'SELECT *, `s.a` AS a, `s.b` + 1 AS c FROM __THIS__'],
    [
      'SELECT `q01`.*, `q01`.`y` * `y` AS `z` FROM (SELECT x + 1 AS y, k FROM __THIS__ WHERE k OR j) `q01` WHERE y > 0',
      'SELECT x + 1 AS y, k, (x + 1) * (x + 1) AS z FROM __THIS__ WHERE (k OR j) AND ((x + 1) > 0)',
    ],
    ['SELECT a b, b a FROM (SELECT b a, a b FROM (__THIS__) t)', 'SELECT b, a FROM __THIS__'],
    ['SELECT NOT`a`OR b AS c FROM __THIS__', 'SELECT NOT a OR b AS c FROM __THIS__'],
    ['SELECT p.a FROM (SELECT s AS p FROM __THIS__) q', 'SELECT `s.a` AS a FROM __THIS__'],
    [
      'SELECT timestampadd(day, day, t) u FROM (SELECT *, 1 AS day FROM __THIS__)',
      'SELECT timestampadd(day, (1), t) AS u FROM __THIS__',
    ],
  ])('folds %s', (statement, flat) => {
    expect(printSelect(flattenStatement(statement))).toBe(flat);
  });

  test('refuses subqueries that would double the text at each of many levels', () => {
    const statement = `${'SELECT a + a AS a FROM ('.repeat(40)}__THIS__${')'.repeat(40)}`;
    expect(() => parseSelect(statement)).toThrow(/several SQLTransformer/);
  });

  test.each([
    ['SELECT b FROM (SELECT a FROM __THIS__) q', /no column "b"/],
    ['SELECT s.* FROM __THIS__', /fields one by one/],
    ['SELECT * FROM (`__THIS__` TABLESAMPLE (1 PERCENT)) q', /TABLESAMPLE is not supported/],
    ['SELECT * FROM __THIS__ a JOIN b', /JOIN is not supported/],
    ['SELECT a FROM __THIS__ GROUP BY a', /GROUP BY is not supported/],
    ['SELECT DISTINCT a FROM __THIS__', /DISTINCT is not supported/],
    ['SELECT * FROM __THIS__ LEFT JOIN b', /JOIN is not supported/],
    ['SELECT * FROM __THIS__ WHERE a > 1 LIMIT 5', /LIMIT is not supported/],
    ['SELECT sum(a) FROM __THIS__', /"sum".*aggregate/],
    ['SELECT * FROM trips', /expected __THIS__/],
  ])('refuses %s', (statement, message) => {
    expect(() => parseSelect(statement)).toThrow(message);
  });
});

describe('size', () => {
  const LONG = 4000;
  const terms = (term, separator) => Array.from({ length: LONG }, (_, i) => term(i)).join(separator);

  test('long flat expressions are ordinary', () => {
    expect(run(terms(() => 'a', ' + '))).toEqual([LONG, 2 * LONG, null]);
    expect(run(terms((i) => `a = ${i + 2}`, ' OR '))).toEqual([false, true, null]);
    expect(run(`a IN (${terms((i) => 2 * i, ', ')})`)).toEqual([false, true, null]);
    expect(run(`CASE ${terms((i) => `WHEN a = ${i} THEN 'v${i}'`, ' ')} END`)).toEqual(['v1', 'v2', null]);
    expect(run(`length(${terms(() => 'a', ' || ')})`)).toEqual([LONG, LONG, null]);
    const filter = compileFilter(parseExpression(terms((i) => `a != ${i + 2}`, ' AND ')), table.fields);
    expect([...filter(table)]).toEqual([0]);
  });

  test.each([
    ['abs(', ')'],
    ['1 * (', ')'],
    ['CASE WHEN true THEN ', ' END'],
    ['nullif(', ', 0)'],
    ['+ ', ''],
    ['', '::int'],
  ])('%s…%s nests up to the limit', (open, close) => {
    const nest = (depth) => `${open.repeat(depth)}a${close.repeat(depth)}`;
    expect(run(nest(LIMITS.expressionDepth))).toEqual([1, 2, null]);
    expect(() => parseExpression(nest(LIMITS.expressionDepth + 1))).toThrow(/levels deep/);
    expect(() => parseExpression(nest(LONG))).toThrow(/levels deep/);
  });

  test.each(['(', 'NOT ', 'a = ', 'a IN (', 'a[', 'position(', 'extract(day FROM '])(
    'endless %s is refused',
    (open) => {
      expect(() => parseExpression(`${open.repeat(LONG)}a`)).toThrow(/levels deep/);
    },
  );

  test('a shared condition is not expanded', () => {
    const sql = `${'('.repeat(60)}a > 1${' BETWEEN true AND true)'.repeat(60)}`;
    expect([...compileFilter(parseExpression(sql), table.fields)(table)]).toEqual([1]);
  });

  test.each([
    "repeat('ab', 2000000000)",
    "lpad(a, 2000000000, 'x')",
    "replace(repeat('a', 99999), 'a', repeat('b', 99999))",
  ])('%s is refused before it fills the memory', (sql) =>
    expect(() => run(sql)).toThrow(/longer than 16 MiB/),
  );
});

test('damaged expressions give a result or a UserError', () => {
  const seeds = generateExpressions(1000, 2).map((sql) => sql.match(/\w+|\S/g));
  const splinters = [
    ...new Set(seeds.flat()),
    '`',
    '\\',
    '/*',
    '--',
    '\ud800',
    '1e400',
    '9'.repeat(50),
    '__proto__',
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom(...splinters));
  fc.assert(
    fc.property(fc.constantFrom(...seeds), fc.array(edit, { maxLength: 2 }), (tokens, edits) => {
      const edited = edits.reduce(
        (all, [at, removed, token]) => all.toSpliced(at % all.length, removed, token),
        tokens,
      );
      const sql = edited.join(' ').replace(/ (?=\W)|(?<=\W) /g, '');
      try {
        mayMatch(parseExpression(sql), () => ({ type: 'date', min: 0, max: 9, hasNulls: true }));
        expect(run(sql, ROWS)).toHaveLength(ROWS.rows);
      } catch (error) {
        if (!(error instanceof UserError)) throw new Error(sql, { cause: error });
      }
    }),
    { seed: 3, numRuns: Number(process.env.BLOBFIT_FUZZ_RUNS ?? 1500) },
  );
});

test('a vector can be tested for null, and for nothing else', () => {
  const vectors = readRecords([{ v: [0, 0] }, { v: null }], [{ name: 'v', type: 'vector', size: 2 }]);
  const rowsWhere = (sql) => [...compileFilter(parseExpression(sql), vectors.fields)(vectors)];
  expect([rowsWhere('v IS NOT NULL'), rowsWhere('v IS NULL')]).toEqual([[0], [1]]);
  expect(() => rowsWhere('v = 0')).toThrow(/only stages can read/);
});
