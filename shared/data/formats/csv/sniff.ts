// Tells the dialect by splitting the first rows in each likely way and keeping the most regular table.
import { asBuffer } from '../../../bytes.ts';
import type { Dialect, Gap } from './dialect.ts';
import type { CsvOptions } from './options.ts';
import { type Head, mostNamesFound, regularity, type Sample, sampleRows, topRows } from './sample.ts';
import { sampleAtSpaces, spacedTable } from './spaces.ts';

/** The rarer in ordinary text, the earlier: the first of equals wins, and the comma comes last. */
const OTHER_DELIMITERS = ['\u0001', '\t', ';', '|'];
const SINGLE_QUOTED_NAMES = /^'[^'\r\n]*'[,;\t|] ?'/;
const SINGLE_QUOTED_BYTES = 256;
/** What a cell looks like after a split at the wrong character. A comma between digits is no sign of that. */
const UNSPLIT = /[;\t|"]|(^|\D),|,(\D|$)/;

export function sniffDialect(
  head: Head,
  start: number,
  options: CsvOptions,
  expected: ReadonlySet<string>,
): Sample {
  const buffer = asBuffer(head.bytes);
  const singleQuoted = SINGLE_QUOTED_NAMES.test(
    buffer.toString('latin1', start, start + SINGLE_QUOTED_BYTES),
  );
  const quote = options.quote ?? (singleQuoted ? 'single' : 'double');
  const mayEscape =
    options.escape === undefined && buffer.includes(quote === 'single' ? "\\'" : '\\"', start);

  function sampleWith(delimiter: string, gap?: Gap): Sample {
    const dialect: Dialect = { delimiter, quote, escape: options.escape ?? 'doubled', ...(gap && { gap }) };
    const sample = sampleRows(head, start, dialect);
    if (!mayEscape) return sample;
    // A Windows path that ends in a backslash also holds \", but is regular without escapes.
    const escaped = sampleRows(head, start, { ...dialect, escape: 'backslash' });
    return regularity(escaped) > regularity(sample) ? escaped : sample;
  }

  const atSpaces = (gap?: Gap) => sampleWith(' ', gap);
  if (options.delimiter === ' ') return sampleAtSpaces(atSpaces);
  if (options.delimiter !== undefined) return sampleWith(options.delimiter);
  const others = OTHER_DELIMITERS.filter((delimiter) => buffer.includes(delimiter.charCodeAt(0), start));
  const usual = likeliest(
    others.map((delimiter) => sampleWith(delimiter)),
    sampleWith(','),
    expected,
  );
  return spacedTable(usual, atSpaces, options, expected) ?? usual;
}

function likeliest(others: Sample[], byComma: Sample, expected: ReadonlySet<string>): Sample {
  if (others.length === 0) return byComma;
  const samples = [...others, byComma];
  const scores = samples.map((sample) => score(sample, expected));
  const best = Math.max(...scores);
  if (best > 0) return samples[scores.indexOf(best)];
  return samples.find((sample) => sample.fault) ?? byComma;
}

function score(sample: Sample, expected: ReadonlySet<string>): number {
  const names = mostNamesFound(sample, expected);
  const lone = sample.rows.filter((row) => row.cells.length === 1).length;
  const isOneColumn =
    sample.width <= 1 || (lone * 2 > sample.rows.length && sample.rows.at(-1)?.cells.length === 1);
  if (isOneColumn && names === 0) return 0;
  // The first row of the usual width is the header, or as good as one.
  const cells = topRows(sample).find((row) => row.cells.length === sample.width)?.cells ?? [];
  const split = cells.filter((cell) => !UNSPLIT.test(cell)).length / Math.max(1, cells.length);
  return 2 * names + regularity(sample) + split / 2;
}
