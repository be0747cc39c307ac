import { asBuffer } from '../../../bytes.ts';
import { quote } from '../../../errors.ts';
import { isLetter } from './ascii.ts';
import type { Cells } from './cells.ts';
import { countGroupable, leavesMarkOpen } from './groupable.ts';
import { markOfMeasure, NO_COMMON_UNIT, unitHash } from './measures.ts';
import { type CellOptions, declaredType } from './options.ts';
import { mayBePadded, trimEnd, trimStart } from './padding.ts';
import { readPlainDates, viewOf } from './plain-dates.ts';
import { readPlainNumbers } from './plain-numbers.ts';
import { scanDate, scannedDate } from './scan-date.ts';
import { INFINITY, scanNumber } from './scan-number.ts';
import { wordTraits } from './scan-word.ts';
import { countSerials, isNamedAsDate } from './serial-dates.ts';
import { inEachCase, Spellings, VALUE_NULLS } from './spellings.ts';
import {
  BOOLEAN,
  COMMA,
  DATE,
  FRACTION,
  MAYBE_YEAR_FIRST,
  NUMBER,
  PADDED,
  PROSE,
  UNPADDED,
  WORD,
} from './traits.ts';
import { areDigits, endOfWholeNumber } from './whole-numbers.ts';

const EXAMPLE_BYTES = 64;
const MANY_WIDTHS = -1;
/** Past this length a cell is text without a further look. */
const LONGEST_VALUE = 1100;
const BOOLEANS = inEachCase('true', 'false');

/** What some cells show about their column: a little JSON, the same however the rows are ordered or cut. */
export interface Evidence {
  /** Cells that are not null, and how many of them are numbers and dates. In declared text, only whole numbers count. */
  values: number;
  numbers: number;
  dates: number;
  /** The numbers that may be a spreadsheet's dates. Counted only where the name or the type suggests dates. */
  serials: number;
  /** The numbers like `1.234` or `1,234`. Counted only while no value shows the decimal mark. */
  groupable: number;
  /** The bits of traits.ts that any cell has. */
  traits: number;
  /** The cells that first showed each trait. They serve messages only. */
  examples: { traits: number; text: string }[];
  /** The length in bytes of every cell that isn't empty: 0 while there is none, or MANY_WIDTHS. */
  width: number;
  /** A hash of the unit that every word has after a number, as in `12 kg`: 0 while there is none, or NO_COMMON_UNIT. */
  unit: number;
  /** The decimal marks that the numbers with that unit show, as traits. */
  unitMarks: number;
  /** A bit for each number that begins, and that ends, a date like 16/01/06. */
  firsts: number;
  lasts: number;
}

export function gatherEvidence(cells: Cells, name: string, options: CellOptions): Evidence {
  const { bytes, starts, ends } = cells;
  const evidence = mergeEvidence([]);
  const nulls = options.nullValues ? new Spellings(options.nullValues.map(String)) : VALUE_NULLS;
  const declared = declaredType(name, options);
  const isText = declared === 'string';
  let passPlainCells: ReturnType<typeof plainCellCounter> | undefined;

  for (let row = 0; row < starts.length; row++) {
    let start = starts[row];
    let end = ends[row];
    if (start === end) continue;
    evidence.width = mergeWidths(evidence.width, end - start);
    if (mayBePadded(bytes, start, end)) {
      start = trimStart(bytes, start, end);
      end = trimEnd(bytes, start, end);
    }
    let traits = end - start < ends[row] - starts[row] ? PADDED : UNPADDED;
    if (start < end && !nulls.has(bytes, start, end)) {
      traits |= isText ? textTraits(bytes, start, end, evidence) : valueTraits(bytes, start, end, evidence);
      evidence.values++;
      if (traits & WORD && evidence.unit !== NO_COMMON_UNIT) addMeasure(bytes, start, end, evidence);
    }
    if (traits & ~evidence.traits) {
      const text = asBuffer(bytes).toString('utf8', start, Math.min(end, start + EXAMPLE_BYTES));
      addExample(evidence, { traits, text });
    }
    if (traits & (NUMBER | DATE) && evidence.traits & UNPADDED && !nulls.hasNumbers) {
      passPlainCells ??= plainCellCounter(cells, evidence);
      row += passPlainCells(row + 1, traits & NUMBER ? 'numbers' : 'dates');
    }
  }
  const mayBeDates = declared ? declared === 'date' || declared === 'timestamp' : isNamedAsDate(name);
  if (mayBeDates && evidence.numbers > 0) evidence.serials = countSerials(cells);
  if (leavesMarkOpen(evidence.traits)) evidence.groupable = countGroupable(cells, nulls);
  return evidence;
}

/** Counts the plain cells from a row on, for as long as they show no new trait. */
function plainCellCounter(cells: Cells, evidence: Evidence) {
  const view = viewOf(cells);
  const ignored = new Float64Array(cells.starts.length);
  return (from: number, kind: 'numbers' | 'dates'): number => {
    const { traits } = evidence;
    const stop =
      kind === 'numbers'
        ? readPlainNumbers(cells, from, traits, (traits & COMMA) !== 0, ignored)
        : readPlainDates(cells, view, from, traits, true, ignored);
    if (!haveWidth(cells, from, stop, evidence.width)) evidence.width = MANY_WIDTHS;
    evidence.values += stop - from;
    evidence[kind] += stop - from;
    return stop - from;
  };
}

function addMeasure(bytes: Uint8Array, start: number, end: number, evidence: Evidence): void {
  evidence.unit = mergeUnits(evidence.unit, unitHash(bytes, start, end));
  evidence.unitMarks = evidence.unit > 0 ? evidence.unitMarks | markOfMeasure(bytes, start, end) : 0;
}

function haveWidth({ starts, ends }: Cells, from: number, to: number, width: number): boolean {
  for (let row = from; row < to; row++) if (ends[row] - starts[row] !== width) return false;
  return true;
}

function valueTraits(bytes: Uint8Array, start: number, end: number, evidence: Evidence): number {
  if (end - start > LONGEST_VALUE) return WORD | PROSE;
  // Most words are dismissed by their first bytes.
  const mayBeNumber = !isLetter(bytes[start]) || INFINITY.has(bytes, start, end);
  const number = mayBeNumber ? scanNumber(bytes, start, end, false) : 0;
  if (number !== 0) {
    evidence.numbers++;
    return number;
  }
  const date = scanDate(bytes, start, end);
  if (date === 0) return BOOLEANS.has(bytes, start, end) ? BOOLEAN : wordTraits(bytes, start, end);
  evidence.dates++;
  if (date & MAYBE_YEAR_FIRST) {
    evidence.firsts |= 1 << scannedDate.first;
    evidence.lasts |= 1 << scannedDate.last;
  }
  return date;
}

function textTraits(bytes: Uint8Array, start: number, end: number, evidence: Evidence): number {
  const digitsEnd = endOfWholeNumber(bytes, start, end);
  if (!areDigits(bytes, start, digitsEnd)) return wordTraits(bytes, start, end);
  evidence.numbers++;
  return wordTraits(bytes, start, end) | (digitsEnd < end ? FRACTION : 0);
}

export function mergeEvidence(parts: readonly Evidence[]): Evidence {
  const merged: Evidence = {
    values: 0,
    numbers: 0,
    dates: 0,
    serials: 0,
    groupable: 0,
    traits: 0,
    examples: [],
    width: 0,
    unit: 0,
    unitMarks: 0,
    firsts: 0,
    lasts: 0,
  };
  for (const part of parts) {
    merged.values += part.values;
    merged.numbers += part.numbers;
    merged.dates += part.dates;
    merged.serials += part.serials;
    merged.groupable += part.groupable;
    merged.width = mergeWidths(merged.width, part.width);
    merged.unit = mergeUnits(merged.unit, part.unit);
    merged.unitMarks = merged.unit > 0 ? merged.unitMarks | part.unitMarks : 0;
    merged.firsts |= part.firsts;
    merged.lasts |= part.lasts;
    for (const example of part.examples) if (example.traits & ~merged.traits) addExample(merged, example);
  }
  if (!leavesMarkOpen(merged.traits)) merged.groupable = 0;
  return merged;
}

function addExample(evidence: Evidence, example: Evidence['examples'][number]): void {
  evidence.traits |= example.traits;
  evidence.examples.push(example);
}

const mergeWidths = (a: number, b: number) => common(a, b, MANY_WIDTHS);
const mergeUnits = (a: number, b: number) => common(a, b, NO_COMMON_UNIT);

/** 0 stands for nothing seen yet. */
function common(a: number, b: number, otherwise: number): number {
  if (a === b || b === 0) return a;
  return a === 0 ? b : otherwise;
}

/** The first cell with any of the traits, quoted for a message. */
export function exampleOf({ examples }: Evidence, traits: number): string {
  return quote(examples.find((example) => example.traits & traits)?.text ?? '');
}
