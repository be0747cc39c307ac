import { LINE_ENDS, readCharacter, readClass, VERTICAL_SPACE, withCases } from './character-sets.ts';
import { type CharacterSet, complement, ranges, setSource } from './ranges.ts';
import { Reader } from './reader.ts';

/** A Java pattern in RE2's syntax. */
export interface Translation {
  source: string;
  /** RE2's number for each of Java's groups, from the whole match on. */
  groups: number[];
  names: Map<string, number>;
  /** Java's `$` also matches before a final line end. RE2 has to consume that; these groups mark where. */
  endMarkers: number[];
  /** A short run of characters and classes of which only the last may repeat, so it can't backtrack. */
  isSimple: boolean;
}

const MAX_NESTING = 100;
const MAX_REPEAT = 1000;
const MAX_SIMPLE_PARTS = 32;

export function translate(pattern: string): Translation {
  const reader = new Reader(pattern);

  const result: Translation = { source: '', groups: [0], names: new Map(), endMarkers: [], isSimple: true };
  const outerFlags: string[] = [];
  const nextGroup = () => result.groups.length + result.endMarkers.length;

  function openGroup(): string {
    if (reader.take(/\?<?[=!]/y)) throw reader.needsBacktracking('a look-ahead or look-behind');
    if (reader.take(/\?>/y)) throw reader.needsBacktracking('an atomic group');
    const flags = reader.take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y);
    if (flags?.[3] !== ')' && outerFlags.push(reader.flags) > MAX_NESTING)
      throw reader.error('its groups are nested too deeply');
    if (flags) {
      reader.flags = [...new Set(reader.flags + flags[1])]
        .filter((flag) => !flags[2]?.includes(flag))
        .join('');
      return flags[3] === ':' ? '(?:' : '';
    }
    const name = reader.take(/\?<([A-Za-z][A-Za-z\d]*)>/y)?.[1];
    if (name) result.names.set(name, result.groups.length);
    result.groups.push(nextGroup());
    return '(';
  }

  function closeGroup(): string {
    const flags = outerFlags.pop();
    if (flags === undefined) throw reader.error('a ) has no ( before it');
    reader.flags = flags;
    return ')';
  }

  function endOfText(): string {
    result.endMarkers.push(nextGroup());
    return `(?:\\z|()(?:${reader.has('d') ? '\\n' : `\\r\\n|${setSource(LINE_ENDS)}`})\\z)`;
  }

  /** Anything but a character or a class. */
  function readStructure(): string | undefined {
    if (reader.take(/\(/y)) return openGroup();
    if (reader.take(/\)/y)) return closeGroup();
    if (reader.take(/\^/y)) return reader.has('m') ? '(?m:^)' : '\\A';
    if (reader.take(/\$/y)) return reader.has('m') ? '(?m:$)' : endOfText();
    if (reader.take(/\\Z/y)) return endOfText();
    if (reader.take(/\\R\{/y)) throw reader.needsBacktracking('\\R with a count');
    if (reader.take(/\\R/y)) return `(?:\\r\\n|${setSource(VERTICAL_SPACE)})`;
    const same = reader.take(/\||\\[AzbB]/y)?.[0];
    if (reader.has('U') && same?.toLowerCase() === '\\b')
      throw reader.error(`${same} knows only ASCII words, so it can't follow the flag U`);
    return same;
  }

  function readSet(): CharacterSet {
    if (reader.take(/[*+?{]/y))
      throw reader.error(
        '*, +, ? or { has nothing to repeat. Put a backslash before it to mean the character',
      );
    if (reader.take(/\[/y)) return readClass(reader);
    if (reader.take(/\./y))
      return complement(reader.has('s') ? [] : reader.has('d') ? ranges('\n\n') : LINE_ENDS);
    const character = readCharacter(reader);
    return typeof character === 'number' ? withCases(reader, [[character, character]]) : character;
  }

  function readRepeat(): string {
    const repeat = reader.take(/(?:[*+?]|\{(\d+)(?:,(\d*))?\})([?+]?)/y);
    if (!repeat) return '';
    const [text, min = '0', max, mode] = repeat;
    if (mode === '+') throw reader.needsBacktracking('a possessive quantifier');
    if (Math.max(Number(min), Number(max ?? 0)) > MAX_REPEAT)
      throw reader.error(`a repeat count is over ${MAX_REPEAT}`);
    if (max && Number(max) < Number(min)) throw reader.error(`the counts in ${text} are the wrong way round`);
    reader.skipComments();
    if (!reader.done || Number(min) > MAX_SIMPLE_PARTS) result.isSimple = false;
    return text.replace(/\d+/g, (count) => String(Number(count)));
  }

  reader.skipComments();
  for (let parts = 1; !reader.done; parts++) {
    const structure = readStructure();
    if (structure || parts > MAX_SIMPLE_PARTS) result.isSimple = false;
    const set = structure === undefined ? readSet() : [];
    reader.spend(set.length);
    result.source += structure ?? setSource(set);
    reader.skipComments();
    if (!['', '(', '(?:', '|'].includes(structure ?? 'set')) result.source += readRepeat();
  }
  if (outerFlags.length > 0) throw reader.error('a ( is never closed');
  return result;
}
