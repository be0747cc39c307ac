// JSON's grammar on bytes. JSON.parse would round large integers, lose a number's text and refuse pandas' NaN.
import { LIMITS } from '../../../limits.ts';
import { BACKSLASH, COMMA, CR, FIRST_NON_ASCII, LF, QUOTE, SPACE, TAB } from '../ascii.ts';
import { isDigit } from '../cells/ascii.ts';

export const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST, COLON] = Buffer.from('{}[]:');
const [MINUS, PLUS, POINT, ZERO, SMALL_E, CAPITAL_E] = Buffer.from('-+.0eE');
const ESCAPE = /^(["\\/bfnrt]|u[\da-fA-F]{4})/;
const LONGEST_ESCAPE = 5;
export const END = -1;

export type Token = 'string' | 'number' | 'boolean' | 'null';

/** By their first byte. Python writes the last two. */
const WORDS = new Map(
  (
    [
      ['true', 'boolean'],
      ['false', 'boolean'],
      ['null', 'null'],
      ['NaN', 'null'],
      ['Infinity', 'number'],
    ] as const
  ).map(([word, token]) => [word.charCodeAt(0), { bytes: Buffer.from(word), token }]),
);

/** Thrown where the text is not as expected, or ends. No Error, since a stack would cost more than the row. */
export class Unexpected {
  constructor(readonly expected: string) {}
}

export class Tokens {
  bytes: Buffer = Buffer.alloc(0);
  at = 0;
  line = 1;
  /** Of the last string. */
  hasEscapes = false;
  isAscii = true;

  /** The next byte that is no white space, or END. */
  peek(): number {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LF || (byte === CR && bytes[this.at + 1] !== LF)) this.line++;
      else if (byte !== SPACE && byte !== CR && byte !== TAB) return byte;
    }
    return END;
  }

  expect(byte: number, what: string): void {
    if (this.peek() !== byte) throw new Unexpected(what);
    this.at++;
  }

  /** At an opening bracket: passes it, and tells whether anything comes before the closing one. */
  open(close: number, depth: number): boolean {
    if (depth > LIMITS.jsonDepth)
      throw new Unexpected(`no more than the limit of ${LIMITS.jsonDepth} levels`);
    this.at++;
    if (this.peek() !== close) return true;
    this.at++;
    return false;
  }

  /** After a member: passes the comma or the closing bracket, and tells whether it was the comma. */
  hasNext(close: number): boolean {
    const byte = this.peek();
    if (byte !== COMMA && byte !== close) throw new Unexpected(`a comma or ${String.fromCharCode(close)}`);
    this.at++;
    return byte === COMMA;
  }

  /** Passes a key up to its closing quote, and returns where its text begins. */
  key(): number {
    if (this.peek() !== QUOTE) throw new Unexpected('a key in double quotes');
    const start = this.at + 1;
    this.string();
    return start;
  }

  skipValue(depth: number): void {
    const first = this.peek();
    if (first !== OPEN_LIST && first !== OPEN_OBJECT) {
      this.scalar();
      return;
    }
    const close = first === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT;
    for (let more = this.open(close, depth); more; more = this.hasNext(close)) {
      if (first === OPEN_OBJECT) {
        this.key();
        this.expect(COLON, 'a colon');
      }
      this.skipValue(depth + 1);
    }
  }

  /** Passes the one that begins here. */
  scalar(): Token {
    const { bytes } = this;
    if (bytes[this.at] === QUOTE) return this.string();
    const isNegative = bytes[this.at] === MINUS;
    if (isNegative) this.at++;
    if (isDigit(bytes[this.at])) return this.number();
    const word = WORDS.get(bytes[this.at]);
    if (!word || (isNegative && word.token !== 'number')) throw new Unexpected('a value');
    let length = 0;
    while (length < word.bytes.length && bytes[this.at + length] === word.bytes[length]) length++;
    const isWhole = length === word.bytes.length;
    if (isWhole || this.at + length === bytes.length) this.at += length;
    if (!isWhole) throw new Unexpected('a value');
    return word.token;
  }

  private string(): Token {
    const { bytes } = this;
    let bits = 0;
    let at = this.at + 1;
    this.hasEscapes = false;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE || byte < SPACE) break;
      if (byte === BACKSLASH) at = this.escape(at);
      bits |= byte;
    }
    this.at = at;
    if (bytes[at] !== QUOTE) throw new Unexpected('a closing quote');
    this.at++;
    this.isAscii = bits < FIRST_NON_ASCII;
    return 'string';
  }

  /** Returns its last byte. */
  private escape(at: number): number {
    const after = this.bytes.toString('latin1', at + 1, at + 1 + LONGEST_ESCAPE);
    const found = ESCAPE.exec(after);
    this.hasEscapes = true;
    if (found) return at + found[0].length;
    this.at = /^(u[\da-fA-F]{0,3})?$/.test(after) ? this.bytes.length : at;
    throw new Unexpected('an escape such as \\n or \\\\');
  }

  private number(): Token {
    const { bytes } = this;
    if (bytes[this.at] === ZERO) this.at++;
    else this.digits();
    if (bytes[this.at] === POINT) {
      this.at++;
      this.digits();
    }
    if (bytes[this.at] === SMALL_E || bytes[this.at] === CAPITAL_E) {
      this.at++;
      if (bytes[this.at] === PLUS || bytes[this.at] === MINUS) this.at++;
      this.digits();
    }
    return 'number';
  }

  private digits(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && isDigit(bytes[at])) at++;
    if (at === this.at) throw new Unexpected('a digit');
    this.at = at;
  }
}
