import { compileRegex, type Regex } from '../../regex/java-regex.ts';
import { choose } from '../engine/choose.ts';
import { checkTextLength, mapCells } from '../engine/map-cells.ts';
import { constant, type Node } from '../engine/node.ts';
import type { Call, Expression } from '../expression.ts';
import { compileLike } from '../values/like.ts';
import {
  argumentError,
  coerceAll,
  type Family,
  literalText,
  type SqlFunction,
  scalar,
  textOf,
} from './definition.ts';
import { isNull } from './logic.ts';

const BACKSLASH = '\\';
const literalAt = ({ args }: Call, index: number) => {
  const arg = args.at(index);
  return arg?.kind === 'literal' ? arg.value : undefined;
};

function like(fold: (text: string) => string): SqlFunction {
  return {
    arity: [2, 3],
    check(call) {
      literalText(2, (mark) => {
        if (mark.length !== 1) throw argumentError('ESCAPE takes one character');
      })(call);
      compileLike(String(literalAt(call, 1) ?? ''), String(literalAt(call, 2) ?? BACKSLASH));
    },
    build(args, name) {
      const [text, pattern, mark] = coerceAll(args, ['string'], name);
      const compile = (source: string) => compileLike(fold(source), mark ? textOf(mark) : BACKSLASH);
      const fixed = pattern.constant && compile(textOf(pattern));
      return mapCells('boolean', [text, pattern], ([value, source]) =>
        Number((fixed ?? compile(String(source)))(fold(String(value)))),
      );
    },
  };
}

/** A function of a text, a literal regular expression and more; `define` leaves the expression out. */
function withRegex(arity: SqlFunction['arity'], define: (regex: Regex) => SqlFunction): SqlFunction {
  return {
    arity,
    check: literalText(1, compileRegex),
    build: ([text, pattern, ...rest], name) =>
      define(compileRegex(textOf(pattern))).build([text, ...rest], name),
  };
}

function checkGroup(regex: Regex, group: number): void {
  if (group >= 0 && group <= regex.groupCount) return;
  throw argumentError(
    `regexp_extract asks for group ${group}, but the pattern has ${regex.groupCount}. Group 0 is the whole match`,
  );
}

const rlike = withRegex([2, 2], (regex) => scalar(['string'], 'boolean', (text) => regex.test(text)));

const extract = withRegex([2, 3], (regex) =>
  scalar(['string', 'int'], 'string', (text, group = 1) => {
    checkGroup(regex, group);
    return regex.find(text)?.[group] ?? '';
  }),
);

const replace = withRegex([3, 3], (regex) =>
  scalar(['string', 'string'], 'string', (text, replacement) =>
    regex.replaceAll(text, replacement, checkTextLength),
  ),
);

/** Unlike Java's, Spark's split keeps trailing empty parts, and an empty pattern gives the characters. */
const splitText = (regex: Regex, text: string): string[] =>
  regex.pattern === '' && text !== '' ? [...text] : regex.split(text, -1);

const isSplit = (expression: Expression): expression is Call =>
  expression.kind === 'call' && expression.name === 'split';
const ARRAY_FUNCTIONS = ['get', 'element_at', 'size', 'array_contains'];

/** There are no arrays: a function of `split(text, pattern)` takes those two as its own first arguments. */
export function flattenSplit({ name, args }: Call): Expression[] {
  return ARRAY_FUNCTIONS.includes(name) && isSplit(args[0]) ? [...args[0].args, ...args.slice(1)] : args;
}

function ofSplit(count: number, define: (parts: (text: string) => string[]) => SqlFunction): SqlFunction {
  return {
    ...withRegex([count, count], (regex) => define((text) => splitText(regex, text))),
    check({ name, args }) {
      if (!isSplit(args[0]))
        throw argumentError(`${name === 'get' ? '[…]' : name} works only on split(text, pattern)`);
    },
  };
}

const partCount = ofSplit(1, (parts) => scalar(['string'], 'int', (text) => parts(text).length));

export const patterns: Family = {
  like: like((text) => text),
  ilike: like((text) => text.toLowerCase()),
  rlike,
  regexp: rlike,
  regexp_like: rlike,
  regexp_count: withRegex([2, 2], (regex) => scalar(['string'], 'int', (text) => regex.findAll(text).length)),
  regexp_substr: withRegex([2, 2], (regex) =>
    scalar(['string'], 'string', (text) => regex.find(text)?.[0] || null),
  ),
  regexp_extract: {
    ...extract,
    check(call) {
      extract.check?.(call);
      const group = call.args.length === 2 ? 1 : literalAt(call, 2);
      if (typeof group === 'number') checkGroup(compileRegex(String(literalAt(call, 1))), group);
    },
  },
  regexp_replace: {
    ...replace,
    check(call) {
      replace.check?.(call);
      compileRegex(String(literalAt(call, 1))).checkReplacement(String(literalAt(call, 2) ?? ''));
    },
  },
  split: {
    arity: [2, 2],
    check: literalText(1, compileRegex),
    build() {
      throw argumentError(
        'a column cannot hold the array that split makes. Use split(…)[0] or size(split(…)), or RegexTokenizer',
      );
    },
  },
  get: ofSplit(2, (parts) =>
    scalar(['string', 'int'], 'string', (text, index) => parts(text)[index] ?? null),
  ),
  element_at: ofSplit(2, (parts) =>
    scalar(['string', 'int'], 'string', (text, index) => {
      if (index === 0)
        throw argumentError('element_at counts from 1, or back from -1; there is no element 0');
      return parts(text).at(index > 0 ? index - 1 : index) ?? null;
    }),
  ),
  array_contains: ofSplit(2, (parts) =>
    scalar(['string', 'string'], 'boolean', (text, part) => parts(text).includes(part)),
  ),
  size: {
    ...partCount,
    build: (args, name): Node =>
      choose([isNull(args[0])], [constant('int', -1), partCount.build(args, name)], name),
  },
};
