import { createHash } from 'node:crypto';
import { distance } from 'fastest-levenshtein';
import { convert } from '../engine/convert.ts';
import { checkTextLength, mapCells, mapNullableCells } from '../engine/map-cells.ts';
import type { Node } from '../engine/node.ts';
import type { Cell } from '../expression.ts';
import { lengthOf, locate, substring, trim } from '../values/text.ts';
import { argumentError, coerceAll, type Family, type SqlFunction, scalar } from './definition.ts';

const asText = (args: readonly Node[]): Node[] => args.map((arg) => convert(arg, 'string'));

function join(parts: readonly Cell[], separator: string): string {
  checkTextLength(
    parts.reduce<number>(
      (length, part) => length + String(part).length + separator.length,
      -separator.length,
    ),
  );
  return parts.join(separator);
}

function repeat(text: string, times: number): string {
  checkTextLength(text.length * times);
  return text.repeat(Math.max(0, times));
}

function padding(side: 'start' | 'end'): SqlFunction {
  return scalar(['string', 'int', 'string'], 'string', (text, length, filler = ' ') => {
    const missing = length - lengthOf(text);
    if (missing <= 0 || filler === '') return substring(text, 1, length);
    const filling = substring(repeat(filler, Math.ceil(missing / lengthOf(filler))), 1, missing);
    return side === 'start' ? filling + text : text + filling;
  });
}

/** With two arguments, Spark takes the characters to remove first. */
function trimming(sides: 'both' | 'start' | 'end'): SqlFunction {
  const { arity, build } = scalar(['string', 'string'], 'string', (text, unwanted = ' ') =>
    trim(text, unwanted, sides),
  );
  return { arity, build: (args, name) => build(args.toReversed(), name) };
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  let at = count > 0 ? -1 : text.length;
  for (let found = 0; found < Math.abs(count); found++) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at === 0 ? -1 : text.lastIndexOf(delimiter, at - 1);
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

function splitPart(text: string, delimiter: string, part: number): string {
  if (part === 0) throw argumentError('split_part counts parts from 1, or back from -1; there is no part 0');
  return (delimiter === '' ? [text] : text.split(delimiter)).at(part > 0 ? part - 1 : part) ?? '';
}

function translate(text: string, from: string, to: string): string {
  const targets = [...to];
  const replacements = new Map(
    Array.from(from, (character, i) => [character, targets[i] ?? ''] as const).reverse(),
  );
  return Array.from(text, (character) => replacements.get(character) ?? character).join('');
}

const MAX_EDIT_CELLS = 1e9;

function levenshtein(a: string, b: string): number {
  if (a.length * b.length > MAX_EDIT_CELLS)
    throw argumentError('these texts are too long for levenshtein. Shorten them with left()');
  // The library counts UTF-16 units, so each distinct character is given one.
  const units = new Map<string, string>();
  const recode = (text: string) =>
    Array.from(
      text,
      (character) =>
        units.get(character) ?? units.set(character, String.fromCharCode(units.size)).get(character),
    ).join('');
  return distance(recode(a), recode(b));
}

/** These digraphs have a title case of their own, one code point before the lower. */
const DIGRAPHS = 'ǆǉǌǳ';

const capitalize = (text: string): string =>
  text.toLowerCase().replace(/(?<=^| )\p{Changes_When_Titlecased}/gu, (first) => {
    if (DIGRAPHS.includes(first)) return String.fromCharCode(first.charCodeAt(0) - 1);
    const [head, ...rest] = first.toUpperCase();
    return head + rest.join('').toLowerCase();
  });

const length = scalar(['string'], 'int', lengthOf);
const lower = scalar(['string'], 'string', (text) => text.toLowerCase());
const upper = scalar(['string'], 'string', (text) => text.toUpperCase());
const substr = scalar(['string', 'int', 'int'], 'string', substring);
const position: SqlFunction = {
  arity: [2, 3],
  build: (args, name) =>
    mapNullableCells('int', coerceAll(args, ['string', 'string', 'int'], name), ([part, text, from = 1]) => {
      if (from === null) return 0;
      return part === null || text === null ? null : locate(String(part), String(text), Number(from));
    }),
};
const character = scalar(['long'], 'string', (code) => (code < 0 ? '' : String.fromCharCode(code % 256)));

const hexDigest = (algorithm: string, text: string): string =>
  createHash(algorithm).update(text).digest('hex');

export const strings: Family = {
  concat: {
    arity: [0, Infinity],
    build: (args) => mapCells('string', asText(args), (parts) => join(parts, '')),
  },
  concat_ws: {
    arity: [1, Infinity],
    build: (args) =>
      mapNullableCells('string', asText(args), ([separator, ...parts]) =>
        separator === null
          ? null
          : join(
              parts.filter((part) => part !== null),
              String(separator),
            ),
      ),
  },
  length,
  len: length,
  char_length: length,
  character_length: length,
  octet_length: scalar(['string'], 'int', (text) => Buffer.byteLength(text)),
  lower,
  lcase: lower,
  upper,
  ucase: upper,
  initcap: scalar(['string'], 'string', capitalize),
  trim: trimming('both'),
  ltrim: trimming('start'),
  rtrim: trimming('end'),
  btrim: scalar(['string', 'string'], 'string', (text, unwanted = ' ') => trim(text, unwanted, 'both')),
  lpad: padding('start'),
  rpad: padding('end'),
  substring: substr,
  substr,
  left: scalar(['string', 'int'], 'string', (text, count) => substring(text, 1, count)),
  right: scalar(['string', 'int'], 'string', (text, count) => (count > 0 ? substring(text, -count) : '')),
  substring_index: scalar(['string', 'string', 'int'], 'string', substringIndex),
  split_part: scalar(['string', 'string', 'int'], 'string', splitPart),
  instr: scalar(['string', 'string'], 'int', (text, part) => locate(part, text)),
  locate: position,
  position,
  contains: scalar(['string', 'string'], 'boolean', (text, part) => text.includes(part)),
  startswith: scalar(['string', 'string'], 'boolean', (text, part) => text.startsWith(part)),
  endswith: scalar(['string', 'string'], 'boolean', (text, part) => text.endsWith(part)),
  replace: scalar(['string', 'string', 'string'], 'string', (text, from, to = '') =>
    from === '' ? text : join(text.split(from), to),
  ),
  translate: scalar(['string', 'string', 'string'], 'string', translate),
  repeat: scalar(['string', 'int'], 'string', repeat),
  reverse: scalar(['string'], 'string', (text) => [...text].reverse().join('')),
  ascii: scalar(['string'], 'int', (text) => text.codePointAt(0) ?? 0),
  chr: character,
  char: character,
  md5: scalar(['string'], 'string', (text) => hexDigest('md5', text)),
  sha1: scalar(['string'], 'string', (text) => hexDigest('sha1', text)),
  sha2: scalar(['string', 'int'], 'string', (text, bits) =>
    [0, 224, 256, 384, 512].includes(bits) ? hexDigest(`sha${bits || 256}`, text) : null,
  ),
  levenshtein: scalar(['string', 'string'], 'int', levenshtein),
};
