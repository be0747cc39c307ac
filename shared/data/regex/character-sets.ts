// Every class is worked out here as ranges of code points, so Java's meaning holds on either engine.

import { type CharacterSet, complement, intersection, normalize, ranges, unicodeProperty } from './ranges.ts';
import type { Reader } from './reader.ts';

const MAX_NESTING = 50;

export const LINE_ENDS = ranges('\n\n', '\r\r', '\x85\x85', '\u2028\u2029');
export const VERTICAL_SPACE = [...LINE_ENDS, ...ranges('\v\f')];
const SPACE = ranges('\t\r', '  ');

const SHORTHANDS = new Map(
  Object.entries({
    d: ranges('09'),
    w: ranges('09', 'AZ', 'az', '__'),
    s: SPACE,
    v: VERTICAL_SPACE,
    h: ranges(
      '\t\t',
      '  ',
      '\xa0\xa0',
      '\u1680\u1680',
      '\u180e\u180e',
      '\u2000\u200a',
      '\u202f\u202f',
      '\u205f\u205f',
      '\u3000\u3000',
    ),
  }),
);

/** What the flag U makes of the classes that are otherwise ASCII. */
const UNICODE_CLASSES = new Map(
  Object.entries({
    d: 'Nd',
    s: 'White_Space',
    w: 'Alphabetic M Nd Pc Join_Control',
    Lower: 'Lowercase',
    Upper: 'Uppercase',
    Alpha: 'Alphabetic',
    Digit: 'Nd',
    Alnum: 'Alphabetic Nd',
    Punct: 'P',
    Cntrl: 'Cc',
    Space: 'White_Space',
  }),
);

function unicodeClass(reader: Reader, name: string): CharacterSet | undefined {
  const properties = reader.has('U') ? UNICODE_CLASSES.get(name) : undefined;
  return properties?.split(' ').flatMap((property) => unicodeProperty(property) ?? []);
}

const POSIX = new Map(
  Object.entries({
    Lower: ranges('az'),
    Upper: ranges('AZ'),
    Alpha: ranges('az', 'AZ'),
    Digit: ranges('09'),
    Alnum: ranges('az', 'AZ', '09'),
    XDigit: ranges('af', 'AF', '09'),
    Punct: ranges('!/', ':@', '[`', '{~'),
    Graph: ranges('!~'),
    Print: ranges(' ~'),
    Blank: ranges('\t\t', '  '),
    Cntrl: ranges('\0\x1f', '\x7f\x7f'),
    Space: SPACE,
    ASCII: ranges('\0\x7f'),
  }),
);

function namedSet(reader: Reader, name: string): CharacterSet {
  const posix = POSIX.has(name) && (reader.has('U') ? unicodeClass(reader, name) : POSIX.get(name));
  const bare = name.replace(/^(Is|gc=|general_category=|sc=|script=)/, '');
  const isKnownForm = bare !== name || name.length <= 2;
  const cased = reader.has('i') && ['Lu', 'Ll', 'Lt'].includes(bare) ? 'LC' : bare;
  const set = posix
    ? withCases(reader, posix)
    : isKnownForm && (unicodeProperty(cased) ?? unicodeProperty(`Script=${bare}`));
  if (!set)
    throw reader.error(
      `\\p{${name}} is not supported. Use a category such as \\p{L} or a script such as \\p{IsLatin}`,
    );
  return set;
}

/** Under the flag i, adds the other case: of ASCII letters alone, unless u is set too. */
export function withCases(reader: Reader, set: CharacterSet): CharacterSet {
  if (!reader.has('i')) return set;
  const cased =
    reader.has('u') || reader.has('U') ? unicodeProperty('Changes_When_Casemapped') : POSIX.get('Alpha');
  const added: CharacterSet = [];
  for (const [first, last] of intersection(set, cased ?? [])) {
    for (let point = first; point <= last; point++) {
      const character = String.fromCodePoint(point);
      for (const other of [character.toLowerCase(), character.toUpperCase()]) {
        const otherPoint = other.codePointAt(0) ?? point;
        if (other.length === character.length) added.push([otherPoint, otherPoint]);
      }
    }
  }
  reader.spend(added.length);
  return normalize([...set, ...added]);
}

const CONTROLS = new Map(Object.entries({ t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }));

/** One character, escaped or not, or the set that an escape stands for. */
export function readCharacter(reader: Reader): number | CharacterSet {
  if (!reader.take(/\\/y)) return reader.codePoint();
  const pair = reader.take(/u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y);
  if (pair)
    return (
      String.fromCharCode(Number.parseInt(pair[1], 16), Number.parseInt(pair[2], 16)).codePointAt(0) ?? 0
    );
  const hex = reader.take(/x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{0*((?:10|[\da-fA-F])?[\da-fA-F]{1,4})\}/y);
  if (hex) return Number.parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
  const octal = reader.take(/0([0-3][0-7]{2}|[0-7]{1,2})/y);
  if (octal) return Number.parseInt(octal[1], 8);
  if (reader.take(/c/y)) return reader.codePoint() ^ 64;
  if (reader.take(/[1-9k]/y)) throw reader.needsBacktracking('a back reference');
  const named = reader.take(/([pP])(?:\{([\w=]+)\}|([A-Z]))/y);
  const letter = named?.[1] ?? reader.take(/[A-Za-z0]/y)?.[0];
  if (!letter) return reader.codePoint();
  const lower = letter.toLowerCase();
  const set = named
    ? namedSet(reader, named[2] ?? named[3])
    : (unicodeClass(reader, lower) ?? SHORTHANDS.get(lower));
  if (set) return letter === lower ? set : complement(set);
  const control = CONTROLS.get(letter);
  if (control === undefined) throw reader.error(`the escape \\${letter} is not supported here`);
  return control;
}

/** A bracketed class, after its `[`: ranges, nested classes and `&&`. */
export function readClass(reader: Reader, depth = 0): CharacterSet {
  if (depth > MAX_NESTING) throw reader.error('its [classes] are nested too deeply');
  const negated = reader.take(/\^/y) !== null;
  let common = complement([]);
  let members: CharacterSet = [];
  for (let isFirst = true; ; isFirst = false) {
    reader.skipComments();
    if (!isFirst && reader.take(/\]/y)) break;
    if (!isFirst && reader.take(/&&(?!\])/y)) {
      common = intersection(common, members);
      members = [];
    } else {
      const next = reader.take(/\[/y) ? readClass(reader, depth + 1) : readRange(reader);
      reader.spend(next.length);
      members.push(...next);
    }
  }
  common = intersection(common, members);
  return negated ? complement(common) : common;
}

function readRange(reader: Reader): CharacterSet {
  const first = readCharacter(reader);
  if (typeof first !== 'number') return first;
  const last = reader.take(/-(?![[\]])/y) ? readCharacter(reader) : first;
  if (typeof last !== 'number' || last < first)
    throw reader.error('a range in a [class] must go from a lower character to a higher');
  return withCases(reader, [[first, last]]);
}
