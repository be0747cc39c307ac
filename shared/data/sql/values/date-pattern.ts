import { quote, UserError } from '../../../errors.ts';

/** Literal text, or a pattern letter repeated `count` times. */
export type PatternPart = string | { letter: string; count: number };

/** The supported letters, and how often each may be repeated. */
const MAX_COUNT = new Map(
  Object.entries({
    y: 6,
    M: 4,
    L: 4,
    d: 2,
    D: 3,
    Q: 4,
    E: 4,
    a: 1,
    H: 2,
    h: 2,
    K: 2,
    k: 2,
    m: 2,
    s: 2,
    S: 9,
    X: 3,
    Z: 3,
  }),
);

const INSTEAD = new Map(
  Object.entries({
    Y: 'Did you mean y, the year?',
    u: 'Use E for the name of the day, or the function dayofweek.',
    e: 'Use E for the name of the day, or the function dayofweek.',
    w: 'Use the function weekofyear.',
    T: 'Put it in quotes, as in "yyyy-MM-dd\'T\'HH:mm".',
    z: 'Did you mean XXX, an offset such as +01:00?',
    x: 'Did you mean X?',
    q: 'Did you mean Q?',
    A: 'Did you mean a, AM or PM?',
  }),
);

export function patternError(pattern: string, problem: string): UserError {
  return new UserError('sql-date-pattern', `In the date pattern ${quote(pattern)}, ${problem}`);
}

/** Splits a pattern of Java's DateTimeFormatter, as Spark restricts it. */
export function parsePattern(pattern: string): PatternPart[] {
  return Array.from(pattern.matchAll(/'(?:[^']|'')*'|([A-Za-z])\1*|./gs), ([text, letter]) => {
    if (text === "'") throw patternError(pattern, 'a quote is never closed.');
    if (text[0] === "'") return text === "''" ? "'" : text.slice(1, -1).replaceAll("''", "'");
    if ('[]{}#'.includes(text))
      throw patternError(pattern, `${text} is not supported. Put it in single quotes to mean the character.`);
    if (!letter) return text;
    const max = MAX_COUNT.get(letter);
    if (!max) {
      const hint =
        INSTEAD.get(letter) ??
        `The letters are ${[...MAX_COUNT.keys()].join(' ')}; other text goes in single quotes.`;
      throw patternError(pattern, `the letter ${letter} is not supported. ${hint}`);
    }
    if (text.length > max)
      throw patternError(pattern, `${quote(text)} is too long. Did you mean ${letter.repeat(max)}?`);
    return { letter, count: text.length };
  });
}
