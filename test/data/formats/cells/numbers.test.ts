import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { unreadableCell } from '../../../../shared/data/formats/cells/read.ts';
import { evidenceOf, infer, readAs } from './support.ts';

describe('a column of numbers', () => {
  test.each([
    [['1', '-2', '+3', ' 4 ', '0', '-0'], 'int', [1, -2, 3, 4, 0, 0]],
    [['1', '2147483648', '-9007199254740991'], 'long', [1, 2147483648, -9007199254740991]],
    [['1', '2.0'], 'double', [1, 2]],
    [['.5', '5.', '1e3', '-2.5E-2', '−1.5'], 'double', [0.5, 5, 1000, -0.025, -1.5]],
    [['1', 'inf', '-Infinity', 'NaN'], 'double', [1, Infinity, -Infinity, null]],
    [['1,234', '1,5', '2,5E3'], 'double', [1.234, 1.5, 2500]],
    [['1,234', '0,125'], 'double', [1.234, 0.125]],
    [['1,234', '1,234.5'], 'double', [1234, 1234.5]],
    [['1.234', '1.234,5'], 'double', [1234, 1234.5]],
    [['1,234', '1,234,567', '12,34,567'], 'int', [1234, 1234567, 1234567]],
    [['1.234', '1.234.567'], 'int', [1234, 1234567]],
    [['1 234', '1\u00a0234,5', '1\u202f234\u202f567'], 'double', [1234, 1234.5, 1234567]],
    [["1'234.5", '1’234'], 'double', [1234.5, 1234]],
    [['$1,234.50', '-$2', '$-3', '($4.50)', '$ 5', '0'], 'double', [1234.5, -2, -3, -4.5, 5, 0]],
    [['12.5-', '3', '4-', '1,234.50-'], 'double', [-12.5, 3, -4, -1234.5]],
    [['1.234,50 €', '-3€'], 'double', [1234.5, -3]],
    [['12.5%', '7 %', '-0.07%'], 'double', [0.125, 0.07, -0.0007]],
    [['1', '', ' ', 'NA', 'null', '#N/A', '-', '?', 'None', '\\N'], 'int', [1, ...Array(9).fill(null)]],
    [['0.5', '12345678901234567890'], 'double', [0.5, 12345678901234567000]],
  ])('%j is %s', (texts, type, values) => {
    expect(infer(texts)).toMatchObject({ type, values, unreadable: [], warning: undefined });
  });

  test.each([[['60639', '02134']], [['1', '9007199254740993']]])('%j are codes, and stay exact', (texts) => {
    expect(infer(texts)).toMatchObject({ type: 'string', values: texts, warning: undefined });
  });

  const nearMisses =
    `1.2.3|1,2,3|12,34.5|1,23,4|1234,567.8|0,123.4|1 23|1 234'567|1.234.5|1,234,|10.0.0.1|1e|e5|1e5.5
    |1e999|0x1F|--1|-1-|1--|inf-|(1)|(-1.5)|$|%|$5%|$$5|5 kg|1/2|12:30|1_000|,|١٢`.split(/\s*\|/);
  test.each(nearMisses)('%s is no number', (text) => {
    expect(infer(['1', text])).toMatchObject({ type: 'string', values: ['1', text] });
  });

  test.each([[['1.5', '1,5']], [['$5', '€5']], [['5%', '5']]])('%j stays text, with a warning', (texts) => {
    const { values, warning } = infer(texts);
    expect(values).toEqual(texts);
    for (const text of texts) expect(warning).toContain(`"${text}"`);
  });

  test('a late stray cell makes it text, with a warning that nullValues answers', () => {
    const texts = [...Array.from({ length: 5000 }, (_, row) => String(row)), 'unknown'];
    expect(infer(texts).type).toBe('string');
    expect(infer(texts).warning).toMatch(/1 of its 5001 values, such as "unknown".*source\.nullValues/);
    expect(infer(texts, { nullValues: ['unknown'] }).type).toBe('int');
    expect(infer(texts, { types: { x: 'string' } }).warning).toBeUndefined();
    expect(infer(['1', 'a', 'b']).warning).toBeUndefined();
  });

  test('fractions with leading zeros may be codes or padded amounts', () => {
    const texts = ['250.1', '003.1'];
    expect(infer(texts)).toMatchObject({
      values: texts,
      warning: expect.stringContaining('"003.1" has a leading zero'),
    });
  });

  test('among whole numbers, a trailing minus may end a code, so it is asked about', () => {
    const texts = ['60601', '60614-'];
    expect(infer(texts)).toMatchObject({ values: texts, warning: expect.stringMatching(/"60614-".*double/) });
    expect(infer(texts, { types: { x: 'double' } }).values).toEqual([60601, -60614]);
    expect(readAs(texts, { type: 'int' }).unreadable).toEqual([1]);
  });

  test('a number can mean null', () => {
    expect(infer(['1', '2', '-999', '3'], { nullValues: [-999] }).values).toEqual([1, 2, null, 3]);
  });
});

describe('a mark before three digits', () => {
  const semicolons = { delimiter: ';' };

  test('is a decimal point in a comma-separated file', () => {
    expect(infer(['1.234', '5']).values).toEqual([1.234, 5]);
  });

  test('is asked about elsewhere', () => {
    expect(() => infer(['5', '1.234'], {}, semicolons)).toThrow(/"x" holds "1\.234".*source\.decimal/);
    expect(() => infer(['5', '1,234'])).toThrow(/"1,234".*source\.decimal/);
  });

  test('follows the setting, for all columns or for one', () => {
    expect(infer(['1.234'], { decimal: ',' })).toMatchObject({ type: 'int', values: [1234] });
    expect(infer(['1,234'], { decimal: { X: ',' } })).toMatchObject({ type: 'double', values: [1.234] });
    expect(infer(['1,5', '1.5'], { decimal: ',' })).toMatchObject({ values: [1.5, null], unreadable: [1] });
  });

  test('follows the other columns of numbers, if they agree', () => {
    const beside = (...columns) => ({ ...semicolons, siblings: columns.map((texts) => evidenceOf(texts)) });
    expect(infer(['1.234'], {}, beside(['0,5'], ['1.5', 'word'])).values).toEqual([1234]);
    expect(infer(['1.234'], {}, beside(['0.5'])).values).toEqual([1.234]);
    expect(() => infer(['1.234'], {}, beside(['0.5'], ['0,5']))).toThrow(/source\.decimal/);
  });

  test('is not made thousands in a comma-separated file by a column that may be lists', () => {
    expect(() => infer(['1.234'], {}, { siblings: [evidenceOf(['1,2', '3'])] })).toThrow(/source\.decimal/);
  });
});

describe('a declared type', () => {
  test('takes what fits and truncates nothing', () => {
    const texts = ['007', '1.0', '1e3', '1.5', '2147483648', 'x'];
    expect(infer(texts, { types: { X: 'INTEGER' } })).toMatchObject({
      values: [7, 1, 1000, null, null, null],
      unreadable: [3, 4, 5],
    });
    expect(infer(['9007199254740993'], { types: { x: 'bigint' } }).unreadable).toEqual([0]);
    expect(infer(['0.1'], { types: { x: 'float' } }).values).toEqual([Math.fround(0.1)]);
  });

  test('points at the cells of a mixed column', () => {
    const types = { x: 'decimal(10, 2)' };
    expect(infer(['5%', '5'], { types })).toMatchObject({ values: [0.05, null], unreadable: [1] });
    const { field, unreadable } = infer(['1.5', '1,5'], { types });
    expect(unreadable).toEqual([1]);
    expect(unreadableCell('1,5', field)).toMatch(/"x" holds "1,5", which is not a number like 1234\.5/);
  });
});

describe('rounding', () => {
  const agreesWithNumber = (texts) =>
    fc.assert(
      fc.property(fc.array(texts, { minLength: 50, maxLength: 50 }), (column) => {
        expect(readAs(column, { type: 'double' }).values).toEqual(column.map(Number));
      }),
      { seed: 1, numRuns: 200 },
    );

  test('of any double as JavaScript prints it', () => {
    agreesWithNumber(fc.double({ noNaN: true }).map(String));
  });

  test('of up to 22 digits with the point anywhere', () => {
    const digits = fc.noBias(fc.bigInt(0n, 10n ** 22n)).map(String);
    const cut = (text, length, point) => `${text.slice(0, point)}.${text.slice(point, length)}0`;
    agreesWithNumber(fc.tuple(digits, fc.nat(22), fc.nat(12)).map((parts) => cut(...parts)));
  });

  test('at and beside the ties between two doubles', () => {
    const whole = fc.bigInt(2n ** 51n, 2n ** 54n);
    const fraction = fc.constantFrom('0', '25', '5', '499', '501', '75', '001', '50000000000000000001');
    agreesWithNumber(fc.tuple(whole, fraction).map((parts) => parts.join('.')));
  });
});

test.each(['en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE'])('numbers as %s prints them', (locale) => {
  const { format } = new Intl.NumberFormat(locale);
  const thousandths = fc.oneof(
    fc.integer(),
    fc.integer({ min: -999, max: 999 }).map((whole) => whole * 1000),
  );
  fc.assert(
    fc.property(fc.array(thousandths), (drawn) => {
      const values = [...drawn.map((count) => count / 1000), 0.5];
      expect(infer(values.map(format), {}, { delimiter: ';' }).values).toEqual(values);
    }),
    { seed: 1 },
  );
});
