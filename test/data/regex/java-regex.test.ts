import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRegex } from '../../../shared/data/regex/java-regex.ts';
import { UserError } from '../../../shared/errors.ts';
import { recorded } from '../../support/recorded.ts';
import { resultsOf } from './cases.ts';

test("matches and splits are Java's", () => {
  for (const answer of recorded('regex')) expect(resultsOf(answer[0])).toEqual(answer);
});

test('groups keep their numbers and names after a $', () => {
  const regex = compileRegex('(a$)|(?<other>b)');
  expect(regex.find('b')).toEqual(['b', undefined, 'b']);
  expect(regex.replaceAll('ba\n', `[$1|$\{other}]`)).toBe('[|b][a|]\n');
});

test.each(['(a+)+$', '(a|aa)+b', 'a*a*a*a*a*b', '(.*a){12}x', 'a+b'])('%s does not backtrack', (pattern) => {
  expect(compileRegex(pattern).findAll(`${'a'.repeat(20_000)}!`)).toEqual([]);
});

test.each([
  ['a(?!b)', /look-ahead/],
  ['(?<=a)b', /look-behind/],
  ['(a)\\1', /back reference/],
  ['a++', /possessive/],
  ['(?>a)', /atomic/],
  ['\\R{2}', /with a count/],
  ['a{1001}', /over 1000/],
  ['((a{100}){100}){100}', /can't be used/],
  ['\\p{InGreek}', /not supported/],
  ['[a', /ends in the middle/],
  ['(a', /never closed/],
  ['*.csv', /nothing to repeat/],
  ['('.repeat(5000), /nested too deeply/],
  ['['.repeat(5000), /nested too deeply/],
])('pattern %# is refused with the reason', (pattern, message) => {
  expect(() => compileRegex(pattern)).toThrow(message);
});

test('any pattern gives a result or a UserError', () => {
  const unit = fc.constantFrom(...'ab1()[]{}^$.*+?|\\-&,:<>QEdsSuxpi# 😀', '(?', '{2}', '(?x)');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 8 }), (pattern) => {
      try {
        expect(compileRegex(pattern).replaceAll('ab 1😀\n', '$0')).toBe('ab 1😀\n');
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }),
    { seed: 1, numRuns: Number(process.env.BLOBFIT_FUZZ_RUNS ?? 2000) },
  );
});
