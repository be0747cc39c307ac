import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { mergeEvidence } from '../../../../shared/data/formats/cells/evidence.ts';
import { cellOptionsShape } from '../../../../shared/data/formats/cells/options.ts';
import { readRecords } from '../../../../shared/data/formats/records.ts';
import { UserError } from '../../../../shared/errors.ts';
import { cellsOf } from '../../../support/tables.ts';
import { evidenceOf, infer, readAs } from './support.ts';

const SEEDS =
  `0|7|-12|1.5|1.234|1,234|0,25|1,234.5|123456789|-73.98207092285156|$5|5%|1e3|NA||DE|true|2016-01-31
  |2016-02-29 23:59:59|2016-01-06T12:09:13.250Z|1969-12-31 23:59:59.123456+00:00
  |03/06/2020|13/06/20|6 Jan 2016 1:05 PM`.split(/\s*\|/);
const seed = fc.constantFrom(...SEEDS);
const damaged = fc
  .tuple(seed, fc.noBias(fc.nat(32)), fc.nat(1), fc.constantFrom(...'0139.,-/: eT€\u00a0', ''))
  .map(
    ([text, at, cut, put]) =>
      text.slice(0, at % (text.length + 1)) + put + text.slice((at % (text.length + 1)) + cut),
  );
/** Few kinds of cell in each column, so that many columns get a type. */
const columns = fc
  .array(fc.oneof(seed, damaged), { minLength: 1, maxLength: 3 })
  .chain((kinds) => fc.array(fc.constantFrom(...kinds), { minLength: 1 }));
const runs = { seed: 1, numRuns: 2000 };

test('evidence is the same however the rows are cut or ordered', () => {
  fc.assert(
    fc.property(columns, fc.nat(10), (texts, cut) => {
      const whole = evidenceOf(texts);
      const single = texts.map((text) => evidenceOf([text]));
      expect(mergeEvidence([mergeEvidence(single.slice(0, cut)), evidenceOf(texts.slice(cut))])).toEqual(
        whole,
      );
      expect({ ...mergeEvidence(single.reverse()), examples: [] }).toEqual({ ...whole, examples: [] });
    }),
    runs,
  );
});

test('a decided field reads every cell of its column, and a request reads each the same', () => {
  fc.assert(
    fc.property(columns, (texts) => {
      let read;
      try {
        read = infer(texts);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect(error.code).toMatch(/^ambiguous-/);
        return;
      }
      expect(read.unreadable).toEqual([]);
      const stored = JSON.parse(JSON.stringify(read.field));
      const rows = texts.map((x) => ({ x }));
      expect(cellsOf(readRecords(rows, [stored]).column('x'))).toEqual(read.values);
    }),
    runs,
  );
});

test('the kernels agree with the general scanners, to which padding sends a cell', () => {
  const field = fc.record({
    type: fc.constantFrom('int', 'long', 'double', 'date', 'timestamp'),
    reading: fc.record({
      decimal: fc.constantFrom('.', ',', undefined),
      unit: fc.constantFrom('%', '$', undefined),
    }),
  });
  fc.assert(
    fc.property(columns, field, (texts, read) => {
      const padded = texts.map((text) => ` ${text}`);
      expect(readAs(texts, read)).toEqual(readAs(padded, read));
    }),
    runs,
  );
});

test('the date kernel takes no damaged timestamp that the scanner refuses', () => {
  const sound = '2016-02-19 13:49:59.5Z';
  const texts = [...sound].flatMap((_, at) =>
    Array.from({ length: 128 }, (_, code) => [
      sound,
      sound.slice(0, at) + String.fromCharCode(code) + sound.slice(at + 1),
    ]).flat(),
  );
  const padded = texts.map((text) => ` ${text}`);
  expect(readAs(texts, { type: 'timestamp' })).toEqual(readAs(padded, { type: 'timestamp' }));
});

describe('a file to be scored', () => {
  const score = (texts, training, options = {}) =>
    infer(texts, options, { known: infer(training, options).field });

  test("has the model's types", () => {
    expect(score(['1', '2'], ['01']).values).toEqual(['1', '2']);
    expect(score(['1', 'x'], ['0.5'])).toMatchObject({ type: 'double', unreadable: [1] });
  });

  test('follows its own conventions where it shows them', () => {
    expect(score(['1.234', '0.5'], ['0,5'], { decimal: ',' }).values).toEqual([1.234, 0.5]);
    expect(score(['03/06/2020', '06/13/2020'], ['13/06/2020']).values[0]).toBe('2020-03-06');
  });

  test("follows the model's where it doesn't", () => {
    expect(score(['1.234'], ['0,5']).values).toEqual([1234]);
    expect(score(['03/06/2020'], ['13/06/2020']).values).toEqual(['2020-06-03']);
    expect(score(['NA'], ['DE']).values).toEqual(['NA']);
    expect(score(['NA', 'DE'], ['red']).values).toEqual([null, 'DE']);
  });

  test('is refused with a fix that needs no new model where neither does', () => {
    expect(() => score(['03/06/2020'], ['2020-06-13'])).toThrow(/Write them like 2024-12-31/);
    expect(() => score(['1,234'], ['5'])).toThrow(/without thousands separators/);
  });

  test('may drop a currency, but not change it', () => {
    expect(score(['5', '$5', '€5'], ['$1']).unreadable).toEqual([2]);
  });

  test('may give percentages as the fractions that they are', () => {
    expect(score(['0.05'], ['5%']).values).toEqual([0.05]);
  });
});

test('settings are checked', () => {
  const fault = (options) => z.object(cellOptionsShape).safeParse(options).error?.issues[0].message;
  expect(
    fault({ types: { a: 'VARCHAR(9)' }, decimal: ',', dateOrder: { a: 'dmy' }, nullValues: [-1] }),
  ).toBeUndefined();
  expect(fault({ types: { a: 'text' } })).toContain('string, boolean, int');
  expect(fault({ dateOrder: 'day' })).toContain('"dmy"');
  expect(fault({ nullValues: [null] })).toContain('quotes');
});
