import fc from 'fast-check';
import { compileRegex } from '../../../shared/data/regex/java-regex.ts';

export const TEXTS = ['', ' a  b ', 'Abc ab\n', 'a-1_É\u000bé\r\nжb', 'aab,,b]\u00a0\u2028'];

const ATOMS =
  String.raw`a b B É , - \. . \s \S \w \W \d \D \h \v [ab] [^a] [a-c&&[^b]] []a] [\s,] [^\W\d] [a-] \p{L} \p{Lu} \P{Lower}
  \p{Punct} \p{IsCyrillic} \pL \x61 \u00e9 \0141 \Qa-\E (a|b) (?:ab|a) (?i:b) (a(b)?)`.split(/\s+/);

export function generatePatterns(count) {
  const piece = fc.tuple(
    fc.constantFrom(...ATOMS),
    fc.constantFrom('', '', '', '+', '+', '*', '?', '+?', '{2}', '{1,2}'),
  );
  const pattern = fc.tuple(
    fc.constantFrom('', '', '', '', '(?i)', '(?iu)', '(?s)', '(?U)', '(?d)', '^', 'b|'),
    fc.array(piece, { minLength: 1, maxLength: 2 }),
    fc.constantFrom('', '', '', '', '$', '\\z', '\\Z', '|^'),
  );
  const patterns = fc
    .sample(fc.noBias(pattern), { seed: 1, numRuns: count })
    .map((parts) => parts.flat(3).join(''));
  return ['', '$', '\\s', '\\s+', '\\W', '\\W+', '\\w+', '\\R', '\\R+', ...patterns];
}

/** Each text with its matches marked, and split. */
export function resultsOf(pattern) {
  const regex = compileRegex(pattern);
  return [pattern, TEXTS.map((text) => [regex.replaceAll(text, '<$0>'), regex.split(text)])];
}
