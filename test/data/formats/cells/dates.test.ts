import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { infer, readAs } from './support.ts';

test.each([
  ['2016-01-06', '2016-01-06'],
  ['2016/1/6', '2016-01-06'],
  ['2016-02-29 12:09:13', '2016-02-29T12:09:13Z'],
  ['2016-01-06T12:09', '2016-01-06T12:09:00Z'],
  ['2016-01-06T12:09:13.123456789Z', '2016-01-06T12:09:13.123456Z'],
  ['2016-01-06T00:09:13.5+05:30', '2016-01-05T18:39:13.5Z'],
  ['2016-01-06 12:09:13 -0800', '2016-01-06T20:09:13Z'],
  ['2016-01-06 12:09:13+01', '2016-01-06T11:09:13Z'],
  ['2016-01-06 12:09:13 UTC', '2016-01-06T12:09:13Z'],
  ['1/13/2016 12:09:13 AM', '2016-01-13T00:09:13Z'],
  ['01/13/2016 12:09 pm', '2016-01-13T12:09:00Z'],
  ['1/13/16, 1:09\u202fPM', '2016-01-13T13:09:00Z'],
  ['13.01.2016 7:05', '2016-01-13T07:05:00Z'],
  ['13-01-50', '1950-01-13'],
  ['1/13/49', '2049-01-13'],
  ['6 January 2016', '2016-01-06'],
  ['06-Jan-16', '2016-01-06'],
  ['06JAN2016:12:09:13', '2016-01-06T12:09:13Z'],
  ['Sept. 6, 2016', '2016-09-06'],
  ['2016 Jan 06 01:09:13 PM', '2016-01-06T13:09:13Z'],
])('%s is %s', (text, iso) => {
  expect(infer([text, ''])).toMatchObject({
    type: iso.includes('T') ? 'timestamp' : 'date',
    values: [iso, null],
  });
});

test.each([
  '12:09:13',
  '1:09 PM',
  '2015-02-29',
  '2016-13-01',
  '2016-01',
  '2016-01/06',
  '2016-01-06 24:00:00',
  '2016-01-06 13:00 PM',
  '2016-01-06 12:09:13 EST',
  '2016-01-06x',
  '1.2.10',
  '12-34-56',
  'May 2016',
  'Marble 6, 2016',
  '555-12-1234',
])('%s stays text', (text) => {
  const texts = ['2016-01-06 00:00:00', text];
  expect(infer(texts)).toMatchObject({ type: 'string', values: texts });
});

describe('day against month', () => {
  test('is told by any one cell', () => {
    expect(infer(['03/06/2020', '13/06/2020']).values).toEqual(['2020-06-03', '2020-06-13']);
    expect(infer(['03/06/2020', '06/13/2020']).values).toEqual(['2020-03-06', '2020-06-13']);
  });

  test('is asked about when no cell tells', () => {
    const texts = ['01/01/2020', '03/06/2020'];
    expect(() => infer(texts)).toThrow(/"x" holds dates like "03\/06\/2020".*source\.dateOrder/);
    expect(infer(texts, { dateOrder: 'dmy' }).values[1]).toBe('2020-06-03');
    expect(infer(texts, { dateOrder: { X: 'mdy' } }).values[1]).toBe('2020-03-06');
  });

  test('is not guessed when cells disagree', () => {
    const texts = ['13/06/2020', '06/13/2020'];
    expect(infer(texts).type).toBe('string');
    expect(infer(texts).warning).toContain('mixes "13/06/2020" with "06/13/2020"');
    expect(infer(texts, { dateOrder: 'dmy' }).unreadable).toEqual([1]);
  });

  test('is not guessed for a model that never saw such dates', () => {
    expect(readAs(['03/06/2020'], { type: 'date', reading: {} }).unreadable).toEqual([0]);
  });
});

describe('a two-digit year', () => {
  test('is last where the first number varies as days do', () => {
    expect(infer(['01/06/13', '02/06/13', '25/06/13']).values[2]).toBe('2013-06-25');
  });

  test.each([[['16/01/05', '16/01/06', '16/01/25']], [['99/01/05', '16/01/25']]])(
    'may be first in %j',
    (texts) => {
      expect(() => infer(texts)).toThrow(/year comes first.*source\.dateOrder/);
      expect(infer(texts, { dateOrder: 'ymd' }).values.at(-1)).toBe('2016-01-25');
    },
  );
});

test('dates among timestamps are midnights, and a declared date drops the time', () => {
  const texts = ['2016-01-06', '2016-01-06 23:00:00', '2016-01-06T23:00:00-05:00'];
  expect(infer(texts).values[0]).toBe('2016-01-06T00:00:00Z');
  expect(infer(texts, { types: { x: 'date' } }).values).toEqual(Array(3).fill('2016-01-06'));
});

test('one impossible date among many is pointed out', () => {
  expect(infer([...Array(9).fill('2016-01-06'), '2016-02-30']).warning).toMatch(/"2016-02-30".*dates/);
});

test.each([
  ['sv-SE', {}],
  ['en-US', {}],
  ['en-GB', {}],
  ['de-DE', {}],
  ['en-US', { dateStyle: 'medium', timeStyle: 'medium' }],
  ['en-GB', { dateStyle: 'medium', timeStyle: 'long' }],
])('instants as %s prints them with %j', (locale, style) => {
  const seconds = fc.integer({ min: -(2 ** 31), max: 2 ** 31 });
  fc.assert(
    fc.property(fc.array(seconds, { maxLength: 5 }), (drawn) => {
      const dates = [...drawn.map((second) => new Date(second * 1000)), new Date('2020-12-31')];
      const texts = dates.map((date) => date.toLocaleString(locale, { ...style, timeZone: 'UTC' }));
      expect(infer(texts).values).toEqual(dates.map((date) => date.toISOString().replace('.000', '')));
    }),
    { seed: 1, numRuns: 40 },
  );
});
