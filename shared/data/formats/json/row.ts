import { isUtf8 } from 'node:buffer';
import { quote } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { LIST, NUMBER, SOURCE_COLUMN, TEXT } from '../rows/encoding.ts';
import type { RowWriter } from '../rows/writer.ts';
import { type Column, Columns, Key } from './keys.ts';
import { NO_VECTOR, noteSize, passList, passSparkVector, ROWS } from './lists.ts';
import { CLOSE_OBJECT, COLON, OPEN_LIST, OPEN_OBJECT, type Tokens } from './tokens.ts';

/** Kinds beside those that are stored. */
const NULL = -1;
const ESCAPED = -2;
const KINDS = { string: TEXT, boolean: TEXT, number: NUMBER, null: NULL };
/** Objects and spellings are keys too, so there may be more of them than of columns. */
const MOST_KEYS = 10 * LIMITS.columns;

export interface RowOptions {
  /** For the bytes that are not UTF-8. */
  recode?: (bytes: Buffer) => string;
  keepSource: boolean;
}

/** One object at a time. Nothing is kept of it until all of it has been parsed. */
export class RowParser {
  readonly columns = new Columns();
  /** Whether the last object has a plain value of its own, and whether it has a list of objects or of lists. */
  hasScalars = false;
  hasTable = false;
  private readonly root = new Key('', new Uint8Array());
  private readonly keys: Key[] = [];
  /** For each of the keys: its value's kind, start and end. */
  private readonly values: number[] = [];
  /** For each of the keys whose value is a list: its size as a vector. */
  private readonly sizes: number[] = [];
  private count = 0;
  private start = 0;
  private attempts = 0;
  private isAscii = true;
  private repeated: Key | undefined;
  private allKeys = 0;
  private allNameLengths = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly options: RowOptions,
  ) {}

  get isTooWide(): boolean {
    return this.columns.isTooWide || this.allKeys > MOST_KEYS || this.allNameLengths > LIMITS.fieldBytes;
  }

  /** At an object's brace. Throws Unexpected. */
  parse(): void {
    this.attempts++;
    this.count = 0;
    this.start = this.tokens.at;
    this.isAscii = true;
    this.hasScalars = false;
    this.hasTable = false;
    this.repeated = undefined;
    this.object(this.root, 1);
  }

  /** Adds the cells of the object that ends at `end`, or returns why it can't. */
  write(writer: RowWriter, end: number, line: number): string | undefined {
    const { keys, values, count, options } = this;
    const { bytes } = this.tokens;
    const isPlain = this.isAscii || isUtf8(bytes.subarray(this.start, end));
    if (!isPlain && !options.recode)
      return 'the text is not UTF-8. Save it as UTF-8, or set source.encoding (such as windows-1252).';
    if (end - this.start > LIMITS.fieldBytes && this.hasLongValue())
      return `a value is longer than the limit of ${LIMITS.fieldBytes / MIB} MiB. Shorten it.`;
    const repeated = this.repeated ?? this.columns.place(keys, count);
    if (repeated) return `the row has the key ${quote(repeated.name)} twice (names ignore case). Keep one.`;

    for (let i = 0; i < count; i++) {
      const kind = values[3 * i];
      const from = values[3 * i + 1];
      const to = values[3 * i + 2];
      if (kind === NULL) continue;
      const column = keys[i].column as Column;
      if (kind === LIST) column.lists ??= { line, sizes: column.hasValues ? undefined : new Map() };
      if (column.lists) noteSize(column.lists, kind === LIST ? this.sizes[i] : NO_VECTOR);
      column.hasValues = true;
      if (kind === ESCAPED) writer.addText(column.stored, TEXT, this.unescaped(from, to));
      else if (isPlain) writer.addBytes(column.stored, kind, bytes, from, to);
      else writer.addText(column.stored, kind, this.text(from, to));
    }
    if (options.keepSource && isPlain) writer.addBytes(SOURCE_COLUMN, TEXT, bytes, this.start, end);
    else if (options.keepSource) writer.addText(SOURCE_COLUMN, TEXT, this.text(this.start, end));
    return undefined;
  }

  private object(parent: Key, depth: number): void {
    const { tokens } = this;
    let previous: Key | undefined;
    for (let more = tokens.open(CLOSE_OBJECT, depth); more; more = tokens.hasNext(CLOSE_OBJECT)) {
      const start = tokens.key();
      this.isAscii &&= tokens.isAscii;
      const key = this.findKey(parent, previous ? previous.next : parent.first, start, tokens.at - 1);
      if (previous) previous.next = key;
      else parent.first = key;
      previous = key;
      if (key.seenIn === this.attempts) this.repeated = key;
      key.seenIn = this.attempts;
      tokens.expect(COLON, 'a colon');
      this.value(key, depth);
    }
  }

  private value(key: Key, depth: number): void {
    const { tokens } = this;
    const first = tokens.peek();
    const start = tokens.at;
    if (first === OPEN_OBJECT || first === OPEN_LIST) {
      const size = first === OPEN_LIST ? passList(tokens, depth + 1) : passSparkVector(tokens, depth + 1);
      if (size === undefined) this.object(key, depth + 1);
      else {
        this.hasTable ||= size === ROWS;
        this.isAscii = false;
        this.sizes[this.count] = size;
        this.add(key, LIST, start, tokens.at);
      }
    } else {
      const token = tokens.scalar();
      this.hasScalars ||= depth === 1;
      if (token === 'string') {
        this.isAscii &&= tokens.isAscii;
        this.add(key, tokens.hasEscapes ? ESCAPED : TEXT, start + 1, tokens.at - 1);
      } else this.add(key, KINDS[token], start, tokens.at);
    }
  }

  private add(key: Key, kind: number, start: number, end: number): void {
    // A row that repeats a key is bad anyway, and might do so millions of times.
    if (this.repeated) return;
    const at = 3 * this.count;
    this.keys[this.count++] = key;
    this.values[at] = kind;
    this.values[at + 1] = start;
    this.values[at + 2] = end;
  }

  private findKey(parent: Key, likely: Key | undefined, start: number, end: number): Key {
    const { bytes } = this.tokens;
    if (likely?.spelling.length === end - start) {
      let at = start;
      while (at < end && bytes[at] === likely.spelling[at - start]) at++;
      if (at === end) return likely;
    }
    const spelling = bytes.toString('latin1', start, end);
    parent.children ??= new Map();
    let key = parent.children.get(spelling);
    if (!key) {
      const own = this.unescaped(start, end).trim().normalize();
      key = new Key(parent === this.root ? own : `${parent.name}.${own}`, Buffer.from(spelling, 'latin1'));
      parent.children.set(spelling, key);
      this.allKeys++;
      this.allNameLengths += key.name.length;
      if (this.isTooWide) throw new TooManyKeys();
    }
    return key;
  }

  private hasLongValue(): boolean {
    const { values } = this;
    return this.keys.some(
      (_, i) => i < this.count && values[3 * i + 2] - values[3 * i + 1] > LIMITS.fieldBytes,
    );
  }

  private unescaped(start: number, end: number): string {
    return JSON.parse(`"${this.text(start, end)}"`);
  }

  private text(start: number, end: number): string {
    const { recode } = this.options;
    const bytes = this.tokens.bytes.subarray(start, end);
    return recode && !isUtf8(bytes) ? recode(bytes) : bytes.toString();
  }
}

export class TooManyKeys {}
