import { NULL_CODE, type StringColumn } from '../../table/column.ts';
import { Dictionary } from '../../table/dictionary.ts';
import { QUOTE } from '../ascii.ts';
import type { Cells } from './cells.ts';
import type { InputField } from './field.ts';
import { mayBePadded, trimEnd, trimStart } from './padding.ts';
import { NO_NULLS, nullSpellings, type Spellings } from './spellings.ts';
import { isTrimmed, rereadText, type TextReader, textReader } from './text-rules.ts';
import { endOfWholeNumber } from './whole-numbers.ts';

/** Longer cells are seldom repeated, and hashing them would cost as much as the copy. */
const LONGEST_SHARED = 64;
/** Past this many distinct cells the column is no category, and the rest are only copied. */
const MOST_SHARED = 4096;
const MOST_PROBES = 8;
const FNV_PRIME = 0x01000193;

export function readText(cells: Cells, field: InputField): StringColumn {
  const { reading, textRules: rules } = field;
  if (rules && (rules.known.length > 0 || rules.printedAs || rules.start !== rules.end))
    return readByRules(cells, textReader(field));
  const bare = (rules ? isTrimmed(rules.start, field) : reading?.trim) ? trimmed(cells) : cells;
  return encode(reading?.wholeNumbers ? withoutPointZero(bare) : bare, nullSpellings(field));
}

function readByRules(cells: Cells, read: TextReader): StringColumn {
  const column = rereadText(encode(cells, NO_NULLS), read);
  const empty = read('');
  if (empty === null) return column;
  // The empty text is a category. As Spark writes it, it is a pair of quotes, and null is nothing.
  const { bytes, starts, ends } = cells;
  const { codes, dictionary } = column;
  const isEmptyText = (row: number) =>
    starts[row] === ends[row] && bytes[starts[row] - 1] === QUOTE && bytes[ends[row]] === QUOTE;
  return {
    type: 'string',
    codes: codes.map((code, row) => (isEmptyText(row) ? dictionary.size : code)),
    dictionary: Dictionary.ofStrings([...dictionary.strings(), empty]),
  };
}

function encode(texts: Cells, nulls: Spellings): StringColumn {
  const codes = new Int32Array(texts.starts.length);
  const entryRows = new Uint32Array(texts.starts.length);
  const entries = encodeCells(texts, nulls, codes, entryRows);
  return {
    type: 'string',
    codes,
    dictionary: Dictionary.ofSpans(texts).pick(entryRows.subarray(0, entries)),
  };
}

/** Writes each row's code and the row that each entry comes from, and gives the number of entries. */
function encodeCells(
  { bytes, starts, ends }: Cells,
  nulls: Spellings,
  codes: Int32Array,
  entryRows: Uint32Array,
): number {
  /** An open hash table of codes plus one, at most half full. */
  const slots = new Int32Array(4 << (31 - Math.clz32(Math.min(starts.length, MOST_SHARED) | 1)));
  const mask = slots.length - 1;
  let entries = 0;
  let shared = 0;

  rows: for (let row = 0; row < starts.length; row++) {
    const start = starts[row];
    const end = ends[row];
    let freeSlot = -1;
    if (end - start <= LONGEST_SHARED && shared < MOST_SHARED) {
      const hash = hashOf(bytes, start, end);
      for (let probe = 0; probe < MOST_PROBES; probe++) {
        const slot = (hash + probe) & mask;
        if (slots[slot] === 0) {
          freeSlot = slot;
          break;
        }
        const other = entryRows[slots[slot] - 1];
        if (ends[other] - starts[other] === end - start && areEqual(bytes, start, end, starts[other])) {
          codes[row] = slots[slot] - 1;
          continue rows;
        }
      }
    }
    if (isNullText(bytes, start, end, nulls)) {
      codes[row] = NULL_CODE;
      continue;
    }
    if (freeSlot >= 0) {
      slots[freeSlot] = entries + 1;
      shared++;
    }
    entryRows[entries] = row;
    codes[row] = entries++;
  }
  return entries;
}

function isNullText(bytes: Uint8Array, start: number, end: number, nulls: Spellings): boolean {
  if (start === end) return true;
  if (!mayBePadded(bytes, start, end)) return nulls.has(bytes, start, end);
  const from = trimStart(bytes, start, end);
  return from < end && nulls.has(bytes, from, trimEnd(bytes, from, end));
}

function trimmed({ bytes, starts, ends }: Cells): Cells {
  const from = starts.map((start, row) => trimStart(bytes, start, ends[row]));
  return { bytes, starts: from, ends: ends.map((end, row) => trimEnd(bytes, from[row], end)) };
}

function withoutPointZero(cells: Cells): Cells {
  const { bytes, starts } = cells;
  let { ends } = cells;
  for (let row = 0; row < ends.length; row++) {
    const end = endOfWholeNumber(bytes, starts[row], ends[row]);
    if (end === ends[row]) continue;
    if (ends === cells.ends) ends = ends.slice();
    ends[row] = end;
  }
  return { bytes, starts, ends };
}

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
  return hash ^ (hash >>> 15);
}

function areEqual(bytes: Uint8Array, start: number, end: number, otherStart: number): boolean {
  for (let at = start, other = otherStart; at < end; at++, other++)
    if (bytes[at] !== bytes[other]) return false;
  return true;
}
