// The digits of other scripts, and typeset or full-width signs, as ASCII.
import { quoteString } from '../../../data/sql/quote.ts';

const DIGIT = /\p{Nd}/u;
const SIGNS = new Map(
  Object.entries({
    '-': '−–—‐‑－',
    '+': '＋',
    '.': '．٫',
    ',': '，٬',
    ':': '：',
    '/': '／',
    '%': '％٪',
    '(': '（',
    ')': '）',
    "'": '’',
    ' ': '\t\u00a0\u2009\u202f\u3000',
    // Marks of the direction of writing.
    '': '\u200e\u200f\u061c',
  }).flatMap(([ascii, others]) => Array.from(others, (other) => [other, ascii] as const)),
);

/** The same translation as a function and as SQL. It covers the signs and the scripts that the values use. */
export function asciiForm(
  values: readonly string[],
  column: string,
): { translate(text: string): string; sql: string } {
  const table = new Map<string, string>();
  for (const character of new Set(values.join('').match(/[^ -~]/gu))) {
    const sign = SIGNS.get(character);
    if (sign !== undefined) table.set(character, sign);
    else if (DIGIT.test(character))
      for (const [digit, other] of digitsLike(character).entries()) table.set(other, String(digit));
  }
  if (table.size === 0) return { translate: (text) => text, sql: column };
  // SQL's translate drops the characters that are left over at the end.
  const pairs = [...table].sort(
    ([a, asciiA], [b, asciiB]) => asciiB.length - asciiA.length || (a < b ? -1 : 1),
  );
  const [from, to] = [0, 1].map((side) => quoteString(pairs.map((pair) => pair[side]).join('')));
  return {
    translate: (text) => text.replace(/[^ -~]/gu, (character) => table.get(character) ?? character),
    sql: `translate(${column}, ${from}, ${to})`,
  };
}

/** Unicode has each script's digits in a row from zero, and some rows touch. */
function digitsLike(character: string): string[] {
  const code = character.codePointAt(0) ?? 0;
  let first = code;
  while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
  const zero = code - ((code - first) % 10);
  return Array.from({ length: 10 }, (_, digit) => String.fromCodePoint(zero + digit));
}
