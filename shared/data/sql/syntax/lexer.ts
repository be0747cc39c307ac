import { quote, UserError } from '../../../errors.ts';

export interface Token {
  /** A `name` was in back quotes, so it is never a keyword. */
  kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  /** Without quotes and escapes. */
  text: string;
  /** What the grammar matches: a word in lower case or a symbol, else empty. */
  key: string;
  start: number;
  end: number;
}

const SPACE = /\s+|--[^\r\n]*/y;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{M}\p{N}_]+/uy;
const SYMBOL = /<=>|<>|<=|>=|==|!=|\|\||::|[-+*/%=<>!~&|^(),.;[\]]/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|([01][0-7]{2})|(.))/sy;
// \% and \_ keep their backslash, for LIKE.
const ESCAPED = new Map(
  Object.entries({ 0: '\0', b: '\b', n: '\n', r: '\r', t: '\t', Z: '\x1a', '%': '\\%', _: '\\_' }),
);

export function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'name';
}

export function syntaxError(source: string, at: number, problem: string): UserError {
  const where = at < source.length ? `at ${quote(source.slice(at).trimEnd())}` : `after ${tail(source)}`;
  return new UserError('sql-syntax', `SQL error ${where}: ${problem}.`);
}

function tail(source: string): string {
  const text = source.trim();
  return quote(text.length > 40 ? `…${text.slice(-40)}` : text);
}

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  for (let at = skipSpace(source, 0); at < source.length; ) {
    const [kind, text, end] = readToken(source, at);
    tokens.push({
      kind,
      text,
      key: kind === 'word' || kind === 'symbol' ? text.toLowerCase() : '',
      start: at,
      end,
    });
    at = skipSpace(source, end);
  }
  tokens.push({ kind: 'end', text: '', key: '', start: source.length, end: source.length });
  return tokens;
}

function matchAt(pattern: RegExp, source: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(source);
}

function skipSpace(source: string, from: number): number {
  for (let at = from; ; ) {
    if (source.startsWith('/*', at)) {
      const end = source.indexOf('*/', at + 2);
      if (end < 0) throw syntaxError(source, at, 'this comment is never closed with */');
      at = end + 2;
    } else if (matchAt(SPACE, source, at)) at = SPACE.lastIndex;
    else return at;
  }
}

type Lexeme = [kind: Token['kind'], text: string, end: number];

const UNQUOTED = [
  ['number', NUMBER],
  ['word', WORD],
  ['symbol', SYMBOL],
] as const;

function readToken(source: string, at: number): Lexeme {
  const first = source[at];
  if (first === '`' || first === "'" || first === '"') return readQuoted(source, at, first === '`');
  if (/^r['"]/i.test(source.slice(at, at + 2))) return readQuoted(source, at + 1, true);
  for (const [kind, pattern] of UNQUOTED) {
    const match = matchAt(pattern, source, at);
    if (match) return [kind, match[0], pattern.lastIndex];
  }
  throw syntaxError(
    source,
    at,
    "unexpected character. Put text in 'single quotes' and names in `back quotes`",
  );
}

function readQuoted(source: string, start: number, raw: boolean): Lexeme {
  const mark = source[start];
  let text = '';
  for (let at = start + 1; at < source.length; ) {
    const escaped = !raw && source[at] === '\\' && matchAt(ESCAPE, source, at);
    if (escaped) {
      text += unescaped(escaped);
      at += escaped[0].length;
    } else if (source[at] !== mark) text += source[at++];
    else if (source[at + 1] === mark) {
      text += mark;
      at += 2;
    } else return [mark === '`' ? 'name' : 'string', text, at + 1];
  }
  throw syntaxError(source, start, `the closing ${mark} is missing`);
}

function unescaped([, short, long, octal, other]: RegExpExecArray): string {
  if (other !== undefined) return ESCAPED.get(other) ?? other;
  return String.fromCodePoint(octal ? Number.parseInt(octal, 8) : Number.parseInt(short ?? long, 16));
}
