import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dictionary } from '../../../shared/data/table/dictionary.ts';

test('entries picked from picked entries keep their text, whether or not they were copied between', () => {
  const texts = fc.array(fc.string({ unit: 'grapheme', maxLength: 60, size: 'max' }), { minLength: 1 });
  const picks = fc.array(fc.array(fc.nat(), { minLength: 1 }), { maxLength: 3 });
  const property = fc.property(texts, picks, fc.boolean(), (all, rounds, copiesBetween) => {
    let expected = all;
    let dictionary = Dictionary.ofUtf8(Dictionary.ofStrings(all).utf8());
    for (const round of rounds) {
      const codes = round.map((code) => code % expected.length);
      const before = expected;
      expected = codes.map((code) => before[code]);
      dictionary = dictionary.pick(codes);
      if (copiesBetween) dictionary.utf8();
    }
    expect(expected.map((_, code) => dictionary.get(code))).toEqual(expected);
    expect(dictionary.strings()).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});
