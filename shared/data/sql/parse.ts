import { LRUCache } from 'lru-cache';
import { childrenOf, type Expression } from './expression.ts';
import { Cursor, type Mention } from './syntax/cursor.ts';
import { parseChecked } from './syntax/operators.ts';

/** Every shard asks for the same few expressions many times. Nobody changes a tree. */
const parsed = new LRUCache<string, Expression>({
  maxSize: 200_000,
  sizeCalculation: (_, text) => text.length,
  memoMethod: (text) => parseWhole(new Cursor(text)),
});

/** Refuses all that can be refused without knowing the columns: syntax, functions, arity and patterns. */
export function parseExpression(text: string): Expression {
  return parsed.memo(text);
}

/** Replaces each column with the SQL that `sqlOf` gives for its path. The rest stays as it was written. */
export function replaceColumns(text: string, sqlOf: (path: string[]) => string): string {
  const cursor = new Cursor(text);
  // By the tree, since the DAY of `timestampadd(DAY, …)` was taken for a column at first.
  const mentionsIn = (part: Expression): Mention[] => {
    const mention = cursor.mentions.get(part);
    return mention ? [mention] : childrenOf(part).flatMap(mentionsIn);
  };
  let result = '';
  let copied = 0;
  for (const { path, start, end } of mentionsIn(parseWhole(cursor)).sort((a, b) => a.start - b.start)) {
    // Back quotes need no space to part them from a keyword, and what replaces them may.
    const gap = (at: number) => (/\w/.test(text.charAt(at)) ? ' ' : '');
    result += text.slice(copied, start) + gap(start - 1) + sqlOf(path) + gap(end);
    copied = end;
  }
  return result + text.slice(copied);
}

function parseWhole(cursor: Cursor): Expression {
  const expression = parseChecked(cursor);
  if (cursor.peek().kind === 'end') return expression;
  throw cursor.error('expected an operator or the end. A column name with spaces needs `back quotes`');
}
