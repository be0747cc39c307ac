// Bytes from the middle of a file do not say whether they begin inside quotes. This guesses, so that ranges can
// be surveyed side by side; the survey of the range before then confirms the guess or has it done again.
import { isBlankRecord, nextLineStart, syntaxOf } from './dialect.ts';
import type { CsvLayout } from './layout.ts';
import type { Head } from './sample.ts';
import { isSoundRecord } from './scan.ts';
import { Fields, INCOMPLETE, QUOTED, splitRecord } from './split.ts';

const LINES_TRIED = 1000;
const CONVINCING_RECORDS = 8;

const fields = new Fields();

/** The likeliest place of the first record that begins after byte 0. */
export function guessRecordStart(head: Head, layout: CsvLayout): number {
  const first = nextLineStart(head.bytes, 0);
  for (let at = first, tried = 0; at < head.bytes.length && tried < LINES_TRIED; tried++) {
    if (beginsRecords(head, at, layout)) return at;
    at = nextLineStart(head.bytes, at);
  }
  return first;
}

function beginsRecords({ bytes, isFinal }: Head, start: number, layout: CsvLayout): boolean {
  const syntax = syntaxOf(layout);
  for (let at = start, seen = 0; at < bytes.length && seen < CONVINCING_RECORDS; seen++) {
    at = splitRecord(bytes, at, isFinal, syntax, layout.maxFields, fields);
    if (at === INCOMPLETE) return true;
    if (isBlankRecord(bytes, fields)) continue;
    if (!isSoundRecord(bytes, fields, layout) || closesEarlierQuote(bytes, syntax.quote)) return false;
  }
  return true;
}

function closesEarlierQuote(bytes: Uint8Array, quote: number): boolean {
  for (let field = 0; field < fields.count; field++) {
    const end = fields.ends[field];
    if (!(fields.flags[field] & QUOTED) && end > fields.starts[field] && bytes[end - 1] === quote)
      return true;
  }
  return false;
}
