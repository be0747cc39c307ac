import { UserError } from '../../../errors.ts';
import { LIMITS } from '../../../limits.ts';
import type { Expression } from '../expression.ts';
import { syntaxError, type Token, tokenize } from './lexer.ts';

export function tooDeep(): UserError {
  return new UserError(
    'sql-too-deep',
    `An expression is nested more than ${LIMITS.expressionDepth} levels deep. Split it into derived columns.`,
  );
}

/** Where a column is named in the text. `a.b` has the path a, b. */
export interface Mention {
  path: string[];
  start: number;
  end: number;
}

/** The parser's place in the tokens of one text. */
export class Cursor {
  readonly mentions = new Map<Expression, Mention>();
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;

  constructor(private readonly source: string) {
    this.tokens = tokenize(source);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.at + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.at++;
    return token;
  }

  /** Moves past these keywords or symbols if they all come next. */
  accept(...keys: string[]): boolean {
    if (!keys.every((key, ahead) => this.peek(ahead).key === key)) return false;
    this.at += keys.length;
    return true;
  }

  expect(key: string): void {
    if (!this.accept(key)) throw this.error(`expected ${/\w/.test(key) ? key.toUpperCase() : `"${key}"`}`);
  }

  commaSeparated<Item>(parseItem: () => Item): Item[] {
    const items = [parseItem()];
    while (this.accept(',')) items.push(parseItem());
    return items;
  }

  /** The text that a rule reads. */
  textOf(rule: () => unknown): string {
    const { start } = this.peek();
    rule();
    return this.source.slice(start, this.peek(-1).end);
  }

  /** Runs a recursive rule, within the depth limit. */
  nested<Result>(rule: () => Result): Result {
    // A level of the tree can take two of the grammar: an operand, and its brackets.
    if (++this.depth > 2 * (LIMITS.expressionDepth + 1)) throw tooDeep();
    const result = rule();
    this.depth--;
    return result;
  }

  error(problem: string, token = this.peek()): UserError {
    return syntaxError(this.source, token.start, problem);
  }
}
