import { quote, UserError } from '../../errors.ts';

export function regexError(pattern: string, problem: string): UserError {
  return new UserError('regex', `The regular expression ${quote(pattern)} can't be used: ${problem}.`);
}

/** The characters of a pattern, plus the ranges that its classes stand for. */
const MAX_SIZE = 200_000;

/** A place in a pattern, and the flags in force there. */
export class Reader {
  flags = '';
  private at = 0;
  private size = 0;
  private readonly text: string;

  constructor(private readonly pattern: string) {
    this.spend(pattern.length);
    // \Q…\E is the same as escaping each character between them.
    this.text = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined
        ? whole
        : Array.from(quoted, (character) => `\\x{${character.codePointAt(0)?.toString(16)}}`).join(''),
    );
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  /** Moves past a match of the sticky `shape`, if one is next. */
  take(shape: RegExp): RegExpExecArray | null {
    shape.lastIndex = this.at;
    const match = shape.exec(this.text);
    if (match) this.at = shape.lastIndex;
    return match;
  }

  codePoint(): number {
    const point = this.text.codePointAt(this.at);
    if (point === undefined) throw this.error('it ends in the middle of an escape or a [class]');
    this.at += point > 0xffff ? 2 : 1;
    return point;
  }

  spend(size: number): void {
    this.size += size;
    if (this.size > MAX_SIZE) throw this.error('it is too large. Split it into several');
  }

  skipComments(): void {
    while (this.has('x') && this.take(/[ \t-\r]+|#[^\n]*/y));
  }

  error(problem: string): UserError {
    return regexError(this.pattern, problem);
  }

  needsBacktracking(feature: string): UserError {
    return this.error(`${feature} needs backtracking, which could hang. Write the pattern without it`);
  }
}
