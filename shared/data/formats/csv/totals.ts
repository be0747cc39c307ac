// Tells totals, and the notes among them, from the last rows of data.
import type { CsvLayout } from './layout.ts';
import { isNull, isValue } from './row-kinds.ts';

/** The end of a Markdown code block, and what SQL clients print below a result. */
const CLOSING_LINE = /^(```|\(\d+ rows?( affected)?\))$/;
const TOTAL =
  /^((grand |sub[- ]?)?totals?|sum|(zwischen|gesamt)?summe|gesamt(ergebnis)?|sous-total|total g[eé]n[eé]ral|totale|(sub)?totaal|summa|razem|итого|всего|[合小総总][計计]|합계) ?:?$/i;
/** These may also be data: a kind of expense, a rating, the title of a film. */
const SUMMARY =
  /^(.* )?((sub)?totals?|sum|tax(es)?|vat|gst|mwst|tva|iva|discount|shipping|net|gross|balance|due|paid|average|avg|mean|median|min(imum)?|max(imum)?|count|std|stdev|durchschnitt|mittelwert|moyenne|promedio)\b/i;
const AMOUNT = /^([^\d\s]{0,3}[^\w\s]|[a-z.]{1,3} )? ?\d[\d.,' ]*( \D{1,4}|[^\w\s]\D{0,3})?$/i;
const SOURCE_NOTE = /^(sources?|notes?) ?:/i;
const FEWEST_ROWS_ABOVE_TOTAL = 3;
const COMPARED_ROWS = 30;

export interface Line {
  text: string;
  offset: number;
  cells: string[];
  /** Whether a blank line stands above it. */
  isApart: boolean;
}

interface Label {
  text: string;
  column: number;
}

/** Whether all the lines of `block`, which ends the file, are no data. */
export function isFooter(block: Line[], above: Line[], layout: CsvLayout): boolean {
  if (block.every(({ text }) => CLOSING_LINE.test(text))) return true;
  if (above.length < FEWEST_ROWS_ABOVE_TOTAL) return false;
  // Some files have a blank line after every row.
  const isApart = block[0].isApart && !above[above.length - 1].isApart;
  const isTotal = (line: Line) => TOTAL.test(labelOf(line, layout)?.text ?? '');
  let hasBegun = false;

  for (const [at, line] of block.entries()) {
    const label = labelOf(line, layout);
    if (!label) {
      if (CLOSING_LINE.test(line.text)) continue;
      if (!isNote(line, layout)) return false;
      const [first] = line.cells;
      const namesSource = SOURCE_NOTE.test(first);
      const isProse = line.isApart || /[ :*]/.test(line.text) || SUMMARY.test(first);
      if (!isApart && !namesSource && !(hasBegun && isProse)) return false;
      hasBegun ||= namesSource && isApart;
      continue;
    }
    const isSummary = TOTAL.test(label.text) || SUMMARY.test(label.text);
    if (!isSummary && !hasBegun) return false;
    if (above.some(({ cells }) => cells[label.column] === label.text)) return false;
    const { hasGaps, isMisfit } = compareWithData(line, label, above.slice(-COMPARED_ROWS), layout);
    const precedesTotal = block.slice(at + 1).some(isTotal);
    if (!isSummary) {
      if (!isMisfit && !(hasGaps && precedesTotal)) return false;
    } else if (isMisfit || (isTotal(line) && (label.column === 0 || hasGaps))) hasBegun = true;
    else if (hasGaps && (isApart || precedesTotal || /^\w+:?$/.test(label.text))) hasBegun = true;
    else if (!hasBegun && !isApart) return false;
  }
  return hasBegun;
}

const isAmount = (cell: string) => isValue(cell) || AMOUNT.test(cell);

/** The words that a line begins with, if it goes on with nothing but amounts. */
function labelOf({ cells }: Line, { delimiter }: CsvLayout): Label | undefined {
  const column = cells.findIndex((cell) => cell !== '');
  const end = delimiter === ' ' ? cells.findIndex(isValue) : column + 1;
  const rest = cells.slice(end);
  if (column < 0 || end <= column || isValue(cells[column]) || !rest.some(isAmount)) return undefined;
  if (!rest.every((cell) => isAmount(cell) || isNull(cell) || cell === '-')) return undefined;
  return { text: cells.slice(column, end).join(' '), column };
}

/** Text that does not fill a row. */
function isNote({ cells }: Line, { names, delimiter }: CsvLayout): boolean {
  const texts = cells.filter((cell) => cell !== '');
  if (names.length === 1 || isValue(texts[0] ?? '')) return false;
  if (cells.length === names.length) return texts.length === 1;
  return delimiter === ' ' || texts.length === 1 || !texts.some(isValue);
}

/** A gap is a blank where every row has something. A misfit could not be a row: its width or its label's place is wrong. */
function compareWithData({ cells }: Line, label: Label, above: Line[], { names }: CsvLayout) {
  const rows = above.map((line) => line.cells).filter((row) => row.length >= names.length);
  const inAll = (column: number, test: (cell: string) => boolean) =>
    rows.length > 0 && rows.every((row) => test(row[column] ?? ''));
  return {
    hasGaps: cells.some((cell, column) => cell === '' && inAll(column, (other) => other !== '')),
    isMisfit: cells.length < names.length || inAll(label.column, isValue),
  };
}
