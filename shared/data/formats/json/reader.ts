// What lies between the rows: lines, or the brackets and commas of an array.
import { quote, UserError } from '../../../errors.ts';
import { LIMITS, MIB } from '../../../limits.ts';
import { COMMA, CR, END_OF_FILE, LF, QUOTE, SPACE, TAB } from '../ascii.ts';
import { nextLineStart } from '../csv/dialect.ts';
import { markLength } from '../csv/encoding.ts';
import { FAULT } from '../rows/encoding.ts';
import { rowError } from '../rows/origin.ts';
import type { RowWriter } from '../rows/writer.ts';
import { type RowOptions, RowParser, TooManyKeys } from './row.ts';
import { CLOSE_LIST, CLOSE_OBJECT, END, OPEN_LIST, OPEN_OBJECT, Tokens, Unexpected } from './tokens.ts';

const ROW_ADVICE =
  "Write an object for each row, one on each line or all in one list: in pandas, to_json(orient='records', lines=True).";
/** The name settles only whether a lone object is a row, or a wrapper around rows. */
const NAMED_AS_LINES = /\.(jsonl|ndjson)\b|(^|\/)part-\d/i;
const EXPLAINED_BAD_ROWS = 1000;
const SHOWN_BYTES = 24;
/** Enough to see a byte-order mark or a line end whole. */
const LOOKAHEAD = 3;

export class JsonReader {
  format: 'json-lines' | 'json-array' = 'json-lines';
  readonly row: RowParser;
  private readonly tokens = new Tokens();
  private isFinal = false;
  private isInArray = false;
  /** Only then can a line that isn't JSON be passed over. */
  private hasRowPerLine = true;
  private lastLine = 0;
  private badRows = 0;

  constructor(
    private readonly file: string,
    private readonly writer: RowWriter,
    options: RowOptions,
  ) {
    this.row = new RowParser(this.tokens, options);
  }

  /** Writes the rows that are whole. Returns where the bytes begin that must come again, with more after them. */
  read(bytes: Buffer, isFinal: boolean): number {
    const { tokens } = this;
    // A CR at the end may be half of a line end.
    tokens.bytes = !isFinal && bytes[bytes.length - 1] === CR ? bytes.subarray(0, -1) : bytes;
    tokens.at = 0;
    this.isFinal = isFinal;
    while (tokens.peek() !== END) {
      const { at, line } = tokens;
      if (this.step(at, line)) continue;
      if (bytes.length - at > LIMITS.recordBytes) {
        const problem = `the row is longer than the limit of ${LIMITS.recordBytes / MIB} MiB. ${ROW_ADVICE}`;
        throw this.fault('record-too-large', problem, line);
      }
      tokens.line = line;
      return at;
    }
    return tokens.at;
  }

  finish(): void {
    const { row, writer } = this;
    if (this.isInArray)
      throw this.fault(
        'bad-json',
        'the list of rows never closes; the file may be cut short.',
        this.tokens.line,
      );
    const isLone = this.format === 'json-lines' && writer.rows === 1 && this.badRows === 0;
    if (isLone && (row.hasTable || !row.hasScalars) && !NAMED_AS_LINES.test(this.file))
      throw this.wrongShape('one JSON object that holds lists or other objects');
  }

  /** Passes a separator or a row. Returns false if it needs more bytes. */
  private step(start: number, line: number): boolean {
    const { tokens } = this;
    const byte = tokens.bytes[start];
    if (this.lacks(start)) return false;
    const mark = byte === OPEN_OBJECT ? 0 : markLength(tokens.bytes, start);
    if (mark > 0 || byte === COMMA || byte === END_OF_FILE || this.passesBracket(byte)) {
      tokens.at += mark || 1;
      return true;
    }
    try {
      if (byte === OPEN_OBJECT) return this.readRow(line);
      tokens.skipValue(1);
      if (this.writer.rows === 0 && this.isInArray)
        throw this.wrongShape('a JSON list of lists or of values');
      if (this.lacks(tokens.at)) return false;
      const problem = `the row is not a JSON object. ${ROW_ADVICE}`;
      return this.isInArray ? this.addBadRow(problem, line) : this.skipLine(problem, start, line);
    } catch (error) {
      if (error instanceof TooManyKeys) throw this.tooWide(line);
      if (!(error instanceof Unexpected)) throw error;
      return !this.lacks(tokens.at) && this.skipLine(this.explain(error, line), start, line);
    }
  }

  private passesBracket(byte: number): boolean {
    const opens = byte === OPEN_LIST && (this.format === 'json-array' || this.writer.rows === this.badRows);
    if (this.isInArray ? byte !== CLOSE_LIST : !opens) return false;
    this.isInArray = !this.isInArray;
    this.format = 'json-array';
    return true;
  }

  private readRow(line: number): boolean {
    const { tokens, row, writer } = this;
    row.parse();
    const { at: end, line: endLine } = tokens;
    const next = tokens.peek();
    if (tokens.line === endLine && !this.isInArray) {
      // Anything else after it shows that it was only a part of a damaged line.
      if (next === END && !this.isFinal) return false;
      if (next !== END && next !== COMMA && next !== OPEN_OBJECT && next !== END_OF_FILE) {
        if (markLength(tokens.bytes, tokens.at) === 0) throw new Unexpected('the end of the line');
      }
    }
    if (endLine > line || line === this.lastLine) this.hasRowPerLine = false;
    this.lastLine = endLine;
    const problem = row.write(writer, end, line);
    if (row.isTooWide) throw this.tooWide(line);
    if (problem) return this.addBadRow(problem, line);
    writer.endRow(line);
    return true;
  }

  /** Throws unless the next line is sure to begin a row. */
  private skipLine(problem: string, start: number, line: number): boolean {
    const { tokens } = this;
    const next = nextLineStart(tokens.bytes, start);
    if (this.lacks(next)) return false;
    const goesOn = [SPACE, TAB, QUOTE, CLOSE_OBJECT].includes(tokens.bytes[next]);
    if (this.format === 'json-array' || !this.hasRowPerLine || goesOn)
      throw this.fault('bad-json', problem, line);
    tokens.at = next;
    tokens.line = line + 1;
    return this.addBadRow(problem, line);
  }

  private addBadRow(problem: string, line: number): true {
    this.writer.addText(0, FAULT, ++this.badRows > EXPLAINED_BAD_ROWS ? '' : problem);
    this.writer.endRow(line);
    return true;
  }

  private lacks(at: number): boolean {
    return !this.isFinal && at + LOOKAHEAD > this.tokens.bytes.length;
  }

  private explain({ expected }: Unexpected, rowLine: number): string {
    const { bytes, at, line } = this.tokens;
    if (at >= bytes.length) return 'the JSON ends in the middle of a row; the file may be cut short.';
    const [found] = bytes.toString('utf8', at, at + SHOWN_BYTES).split(/[\r\n]/);
    const what = bytes[at] === LF || bytes[at] === CR ? 'a line end' : quote(found);
    return `the row is not valid JSON: expected ${expected}, but found ${what}${line > rowLine ? ` on line ${line}` : ''}.`;
  }

  private tooWide(line: number): UserError {
    const problem = `the keys make more than the limit of ${LIMITS.columns} columns. Keep only those that you need. ${ROW_ADVICE}`;
    return this.fault('too-many-columns', problem, line);
  }

  private wrongShape(what: string): UserError {
    const { file } = this;
    return new UserError('unsupported-format', `${file} is ${what}, not rows. ${ROW_ADVICE}`, { file });
  }

  private fault(code: string, problem: string, line: number): UserError {
    return rowError({ code, problem, line, row: this.writer.rows + 1 }, this.file, this);
  }
}
