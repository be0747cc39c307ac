import { createRequire } from 'node:module';
import type { RE2JS } from 're2js';
import { regexError } from './reader.ts';
import type { Translation } from './translate.ts';

export interface Match {
  start: number;
  end: number;
  group(index: number): string | undefined;
}

interface Search {
  test(text: string): boolean;
  /** Gives the first match that starts at or after a position. */
  searchIn(text: string): (from: number) => Match | undefined;
}

/** Past this, a long run can exhaust the stack of JavaScript's own engine. */
const NATIVE_LENGTH = 2 ** 20;
const MAX_INSTRUCTIONS = 50_000;

/** Patterns that can't backtrack run on JavaScript's engine, and the rest on RE2. */
export function compileSearch(translation: Translation, pattern: string): Search {
  if (!translation.isSimple) return linearSearch(translation, pattern);
  const native = nativeSearch(translation.source);
  let linear: Search | undefined;
  const engineFor = (text: string): Search => {
    if (text.length <= NATIVE_LENGTH) return native;
    linear ??= linearSearch(translation, pattern);
    return linear;
  };
  return { test: (text) => engineFor(text).test(text), searchIn: (text) => engineFor(text).searchIn(text) };
}

function nativeSearch(source: string): Search {
  const regex = new RegExp(source.replaceAll('\\x{', '\\u{'), 'gu');
  const search = (text: string, from: number): Match | undefined => {
    regex.lastIndex = from;
    const match = regex.exec(text);
    return match ? { start: match.index, end: regex.lastIndex, group: () => match[0] } : undefined;
  };
  return { test: (text) => search(text, 0) !== undefined, searchIn: (text) => (from) => search(text, from) };
}

function linearSearch({ source, groups, endMarkers }: Translation, pattern: string): Search {
  const regex = compileRe2(source, pattern);
  return {
    test: (text) => regex.test(text),
    searchIn(text) {
      const matcher = regex.matcher(text);
      return (from) => {
        if (!matcher.find(from)) return undefined;
        const marker = endMarkers.find((group) => matcher.start(group) >= 0);
        const end = marker === undefined ? matcher.end() : matcher.start(marker);
        const group = (index: number) => {
          const start = matcher.start(groups[index]);
          return start < 0 ? undefined : text.slice(start, Math.min(end, matcher.end(groups[index])));
        };
        return { start: matcher.start(), end, group };
      };
    },
  };
}

function compileRe2(source: string, pattern: string): RE2JS {
  // Loaded on first use, so that a model with no such pattern starts without it.
  const library: typeof import('re2js') = createRequire(import.meta.url)('re2js');
  let regex: RE2JS;
  try {
    regex = library.RE2JS.compile(source);
  } catch (error) {
    if (!(error instanceof library.RE2JSSyntaxException)) throw error;
    throw regexError(pattern, error.getDescription());
  }
  if (regex.programSize() > MAX_INSTRUCTIONS)
    throw regexError(pattern, 'it is too large. Use smaller repeat counts');
  return regex;
}
