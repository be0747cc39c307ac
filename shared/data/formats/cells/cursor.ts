import { isDigit, isLetter, LOWER_CASE, ZERO } from './ascii.ts';
import { trimStart } from './padding.ts';

/** Enough for nanoseconds, and never past a small integer. */
const MAX_DIGITS = 9;

/** Reads the parts of one cell from left to right. A method that finds nothing stays where it was. */
export class Cursor {
  /** How many digits the last `number` had. */
  digits = 0;
  private bytes: Uint8Array = new Uint8Array(0);
  private at = 0;
  private end = 0;

  open(bytes: Uint8Array, start: number, end: number): void {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
  }

  get done(): boolean {
    return this.at === this.end;
  }

  number(): number {
    const { bytes, at: start } = this;
    const end = Math.min(this.end, start + MAX_DIGITS);
    let value = 0;
    let at = start;
    for (; at < end && isDigit(bytes[at]); at++) value = value * 10 + bytes[at] - ZERO;
    this.digits = at - start;
    this.at = at;
    return value;
  }

  /** The next character if it is one of these, else ''. */
  oneOf(characters: string): string {
    if (this.done) return '';
    for (let i = 0; i < characters.length; i++) {
      if (this.bytes[this.at] !== characters.charCodeAt(i)) continue;
      this.at++;
      return characters[i];
    }
    return '';
  }

  skipAny(characters: string): boolean {
    const start = this.at;
    while (this.oneOf(characters) !== '');
    return this.at > start;
  }

  /** Passes the first `length` letters of a lower-case word, in whatever case they are. */
  word(word: string, length = word.length): boolean {
    if (length > word.length || this.at + length > this.end) return false;
    for (let i = 0; i < length; i++) {
      const byte = this.bytes[this.at + i];
      if ((isLetter(byte) ? byte | LOWER_CASE : byte) !== word.charCodeAt(i)) return false;
    }
    this.at += length;
    return true;
  }

  lettersAhead(): number {
    let at = this.at;
    while (at < this.end && isLetter(this.bytes[at])) at++;
    return at - this.at;
  }

  skipSpaces(): boolean {
    const start = this.at;
    this.at = trimStart(this.bytes, start, this.end);
    return this.at > start;
  }
}
