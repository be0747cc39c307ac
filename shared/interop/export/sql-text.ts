// Users' SQL goes to Spark as they wrote it, but for the names of its columns and two functions.
import { flattenStatement } from '../../data/sql/flatten.ts';
import { replaceColumns } from '../../data/sql/parse.ts';
import { type Token, tokenize } from '../../data/sql/syntax/lexer.ts';

/** Automatic pipelines call these, and Spark has them only from version 4. */
const DATE_NAME_PATTERNS = new Map([
  ['dayname', 'EEE'],
  ['monthname', 'MMM'],
]);

export function forSpark3(expression: string): string {
  const tokens = tokenize(expression);
  const at = tokens.findIndex(
    ({ key }, place) => DATE_NAME_PATTERNS.has(key) && tokens[place + 1].key === '(',
  );
  if (at < 0) return expression;
  let close = at + 1;
  for (let depth = 1; depth > 0; ) depth += nesting(tokens[++close]);
  const argument = expression.slice(tokens[at + 2].start, tokens[close].start);
  const call = `date_format(${argument}, '${DATE_NAME_PATTERNS.get(tokens[at].key)}'`;
  return forSpark3(expression.slice(0, tokens[at].start) + call + expression.slice(tokens[close].start));
}

function nesting({ key }: Token): number {
  return Number(key === '(') - Number(key === ')');
}

/** Replaces each column with the SQL that `sqlOf` gives for it. */
export function substituteColumns(expression: string, sqlOf: (name: string) => string): string {
  const whole = replaceColumns(expression, (path) => sqlOf(path.join('.'))).trim();
  // A closing comment must not swallow what is put after it.
  return whole.includes('--') ? `${whole}\n` : whole;
}

/** The text of each expression that a SELECT makes a column of, without its alias. */
export function selectedExpressions(statement: string): string[] {
  return flattenStatement(statement).items.flatMap((item) => (item.kind === 'star' ? [] : item.sql));
}
