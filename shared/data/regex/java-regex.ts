import { quote, UserError } from '../../errors.ts';
import { compileSearch, type Match } from './search.ts';
import { type Translation, translate } from './translate.ts';

/** A regular expression with Java's syntax and results. A search takes time linear in the text. */
export interface Regex {
  pattern: string;
  groupCount: number;
  /** Whether it matches anywhere in the text. */
  test(text: string): boolean;
  /** The first match and its groups. */
  find(text: string): (string | undefined)[] | undefined;
  findAll(text: string): string[];
  /** Java's split: trailing empty parts are dropped, unless the limit is -1. */
  split(text: string, limit?: 0 | -1): string[];
  /** `$1` and `${name}` stand for groups. `watchLength` sees the result grow, and may throw. */
  replaceAll(text: string, replacement: string, watchLength?: (length: number) => void): string;
  /** Throws a UserError if the replacement names a group that the pattern lacks. */
  checkReplacement(replacement: string): void;
}

/** Each search is linear, but a pattern such as `a*b|a` reads a whole text again for each match. */
const SCAN_MILLISECONDS = 10_000;
const WATCHED_LENGTH = 1000;

/** Throws a UserError that gives the reason if the pattern is invalid or needs backtracking. */
export function compileRegex(pattern: string): Regex {
  const translation = translate(pattern);
  const { test, searchIn } = compileSearch(translation, pattern);

  function forEachMatch(text: string, visit: (match: Match) => void): void {
    const search = searchIn(text);
    const deadline = text.length > WATCHED_LENGTH ? performance.now() + SCAN_MILLISECONDS : 0;
    for (let from = 0, count = 1; from <= text.length; count++) {
      const match = search(from);
      if (!match) return;
      visit(match);
      from =
        match.end > match.start
          ? match.end
          : match.end + ((text.codePointAt(match.end) ?? 0) > 0xffff ? 2 : 1);
      if (deadline && count % 8 === 0 && performance.now() > deadline) {
        throw new UserError(
          'regex-too-slow',
          `The regular expression ${quote(pattern)} is too slow on a text of ${text.length} characters. Simplify it or shorten the text.`,
        );
      }
    }
  }

  return {
    pattern,
    groupCount: translation.groups.length - 1,
    checkReplacement: (replacement) => void parseReplacement(replacement, translation),
    test,
    find(text) {
      const match = searchIn(text)(0);
      return match && translation.groups.map((_, group) => match.group(group));
    },
    findAll(text) {
      const found: string[] = [];
      forEachMatch(text, ({ start, end }) => found.push(text.slice(start, end)));
      return found;
    },
    split(text, limit = 0) {
      const parts: string[] = [];
      let from = 0;
      forEachMatch(text, ({ start, end }) => {
        if (end > 0) parts.push(text.slice(from, start));
        from = end;
      });
      if (from === 0) return [text];
      parts.push(text.slice(from));
      while (limit === 0 && parts.at(-1) === '') parts.pop();
      return parts;
    },
    replaceAll(text, replacement, watchLength) {
      let pieces: (string | number)[] | undefined;
      let result = '';
      let from = 0;
      forEachMatch(text, (match) => {
        pieces ??= parseReplacement(replacement, translation);
        result += text.slice(from, match.start);
        for (const piece of pieces) {
          result += typeof piece === 'string' ? piece : (match.group(piece) ?? '');
          watchLength?.(result.length);
        }
        from = match.end;
      });
      return result + text.slice(from);
    },
  };
}

/** Literal text and group numbers. */
function parseReplacement(replacement: string, { groups, names }: Translation): (string | number)[] {
  const groupCount = groups.length - 1;
  const tokens = replacement.matchAll(/\\(.)|\$(\d+)|\$\{(\w+)\}|([^\\$]+)|./gs);
  return [...tokens].flatMap(([token, escaped, digits, name, plain]): (string | number)[] => {
    if (escaped ?? plain) return [escaped ?? plain];
    // Java takes as many digits as still name a group.
    let length = 1;
    while (length < digits?.length && Number(digits.slice(0, length + 1)) <= groupCount) length++;
    const group = digits ? Number(digits.slice(0, length)) : names.get(name);
    if (group !== undefined && group <= groupCount) return [group, digits?.slice(length) ?? ''];
    throw new UserError(
      'regex',
      `In the replacement ${quote(replacement)}, ${quote(token)} names no group. Put a backslash before a plain $ or \\.`,
    );
  });
}
