// Telling a record's key, and a code that stands for a category, from a quantity.
import { countDistinct, quantile } from '../../data/profile/distribution.ts';

/** With fewer distinct values, a column is never taken for an id. */
export const FEWEST_IDS = 20;
const CODE_WORDS = new Set(['id', 'uuid', 'guid', 'key', 'code', 'zip', 'zipcode', 'postcode']);
const CLASS_WORDS = new Set(['class', 'category', 'type']);
const ID_WORDS = new Set(
  'no nr number ref reference sku serial ticket invoice account phone tel mobile fax version'.split(' '),
);
/** Fewer values than this can be all different by chance. */
const FEWEST_SHUFFLED_IDS = 50;
/** Files need not be read in the order that they were written. */
const MOST_FALLS = 0.02;
/** How far, as a share of their range, the quartiles of row numbers stray from even steps. */
const EVEN_SPREAD = 0.15;
/** Filters and the split leave gaps between row numbers: this many numbers for each row that is left. */
const WIDEST_STEP = 3;

/** Such as `store_id`, `PULocationID` or `Zip`. */
export function isNamedAsCode(name: string): boolean {
  return CODE_WORDS.has(lastWord(name));
}

/** A label may also be named for what its codes are, as `class` or `cover_type` is. */
export function isLabelNamedAsCode(name: string): boolean {
  return isNamedAsCode(name) || CLASS_WORDS.has(lastWord(name));
}

/** Such as `InvoiceNo` or `phone`. It counts only for text, since a column of plain numbers may be a count. */
export function isNamedAsId(name: string): boolean {
  return isNamedAsCode(name) || ID_WORDS.has(lastWord(name));
}

function lastWord(name: string): string {
  return (
    name
      .match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g)
      ?.at(-1)
      ?.toLowerCase() ?? ''
  );
}

/** Whole numbers that count the rows, in file order or shuffled. A quantity repeats by chance, or bunches. */
export function isRowNumber(values: Float64Array, sorted: Float64Array, sampleRate: number): boolean {
  const rows = values.length;
  if (rows < FEWEST_IDS || countDistinct(sorted) < rows) return false;
  const range = sorted[rows - 1] - sorted[0];
  const isEven = [0.25, 0.5, 0.75].every(
    (share) => Math.abs((quantile(sorted, share) - sorted[0]) / range - share) < EVEN_SPREAD,
  );
  const rises = values.filter((value, row) => value < values[row - 1]).length <= MOST_FALLS * rows;
  const fillsRange = rows >= FEWEST_SHUFFLED_IDS && range < (WIDEST_STEP * rows) / sampleRate;
  return isEven && (rises || fillsRange);
}
