// A column has drifted where some range or set of its values holds a clearly different share of the rows.
// "Clearly" is both large, which keeps big files quiet, and beyond chance, which keeps small ones quiet.
import { quote, type Warning } from '../../errors.ts';
import { sum } from '../../sum.ts';
import { counted, figure, percent } from '../../words.ts';
import { type Column, isNumberColumn } from '../table/column.ts';
import type { Table } from '../table/table.ts';
import { distinctValues, finiteValues, textLengths, vectorNorms } from './distribution.ts';
import { binCounts, type ColumnProfile, type Profile } from './profile.ts';

const SMALLEST_SHIFT = 0.15;
/** How often a file drawn like the training rows may get a warning, at most. */
const FALSE_ALARM_RATE = 1e-4;
const MOST_WARNINGS = 10;

/** Aligned with the profile's columns. A column that the table lacks has no rows. */
export type DriftCounts = { rows: number; present: number; bins: number[] }[];

interface Shift {
  before: number;
  after: number;
  /** Completes "… of its values". */
  what: string;
}

export function countDrift(table: Table, profile: Profile): DriftCounts {
  return profile.columns.map((known) => {
    const counts = table.has(known.name) ? countColumn(table.column(known.name), known) : undefined;
    return counts ? { rows: table.rows, ...counts } : { rows: 0, present: 0, bins: [] };
  });
}

export function mergeDriftCounts(parts: readonly DriftCounts[]): DriftCounts {
  return parts[0].map((first, column) => {
    const seen = parts.map((part) => part[column]).filter((counts) => counts.rows > 0);
    return {
      rows: sum(seen.map((counts) => counts.rows)),
      present: sum(seen.map((counts) => counts.present)),
      bins: (seen[0] ?? first).bins.map((_, bin) => sum(seen.map((counts) => counts.bins[bin]))),
    };
  });
}

/** One for each column that has drifted, the largest shift first. */
export function driftWarnings(counts: DriftCounts, profile: Profile): Warning[] {
  const drifted = profile.columns
    .flatMap((known, column) => {
      const shift = shiftOf(counts[column], known, profile);
      return shift ? [{ name: known.name, ...shift }] : [];
    })
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  const messages = drifted
    .slice(0, MOST_WARNINGS)
    .map(
      ({ name, before, after, what }) =>
        `Column ${quote(name)} has drifted: ${percent(after)} of its values ${what}, against ${percent(before)} ` +
        'in training. Check how the file was made; if the change is real, train on recent data.',
    );
  if (drifted.length > MOST_WARNINGS) {
    messages.push(`Drift was also found in ${counted(drifted.length - MOST_WARNINGS, 'more column')}.`);
  }
  return messages.map((message) => ({ code: 'drift', message }));
}

function countColumn(column: Column, known: ColumnProfile): { present: number; bins: number[] } | undefined {
  if ((isNumberColumn(column) || column.type === 'vector') && known.type !== 'string') {
    const values = column.type === 'vector' ? vectorNorms(column) : finiteValues(column);
    const edges = known.role === 'number' ? known.values?.edges : undefined;
    return { present: values.length, bins: edges ? binCounts(values, edges) : [] };
  }
  if (column.type !== 'string' || known.type !== 'string') return undefined;
  const lengths = textLengths(column);
  const present = lengths.length;
  if (known.lengths) return { present, bins: binCounts(lengths, known.lengths.edges) };
  if (!known.top) return { present, bins: [] };
  const counts = new Map(distinctValues(column).counts.map(({ value, count }) => [value, count]));
  const bins = known.top.map(({ value }) => counts.get(value) ?? 0);
  return { present, bins: [...bins, present - sum(bins)] };
}

const sizeOf = ({ before, after }: Shift) => Math.abs(after - before);

function shiftOf(counts: DriftCounts[number], known: ColumnProfile, profile: Profile): Shift | undefined {
  const { rows, present, bins } = counts;
  // Hoeffding's bound on the gap between two shares, for this many ways of choosing the rows to count.
  const isClear = (gap: number, choices: number, rowsBefore: number, rowsAfter: number) => {
    const surprise = Math.log((2 * choices * profile.columns.length) / FALSE_ALARM_RATE);
    return gap > Math.max(SMALLEST_SHIFT, Math.sqrt((surprise / 2) * (1 / rowsBefore + 1 / rowsAfter)));
  };
  const missing = { before: known.missing / profile.rows, after: 1 - present / rows, what: 'are missing' };
  if (isClear(sizeOf(missing), 1, profile.rows, rows)) return missing;

  const presentBefore = profile.rows - known.missing;
  if (bins.length === 0 || present === 0 || presentBefore === 0) return undefined;
  const after = bins.map((count) => count / present);
  const distribution = known.values ?? known.lengths;
  if (distribution) {
    const before = distribution.counts.map((count) => count / presentBefore);
    const { from, to, ...shift } = mostShiftedRange(before, after);
    const what = describeRange(distribution.edges[from - 1], distribution.edges[to], known);
    return isClear(sizeOf({ ...shift, what }), bins.length, presentBefore, present)
      ? { ...shift, what }
      : undefined;
  }
  const top = known.top ?? [];
  const before = [...top.map(({ count }) => count), presentBefore - sum(top.map(({ count }) => count))];
  const shifts = before.map((count, bin) => ({
    before: count / presentBefore,
    after: after[bin],
    what: bin < top.length ? `are ${quote(top[bin].value)}` : 'are rare or new ones',
  }));
  const moved = sum(shifts.map(sizeOf)) / 2;
  const [largest] = shifts.toReversed().sort((a, b) => sizeOf(b) - sizeOf(a));
  return isClear(moved, 2 ** (bins.length - 1), presentBefore, present) ? largest : undefined;
}

/** The run of bins `from..to`, inclusive, whose share has changed most. A rise is preferred to an equal fall. */
function mostShiftedRange(before: number[], after: number[]) {
  let best = { from: 0, to: 0, before: 0, after: 0 };
  let bestGap = 0;
  for (let from = 0; from < before.length; from++) {
    const range = { from, to: from, before: 0, after: 0 };
    for (; range.to < before.length; range.to++) {
      range.before += before[range.to];
      range.after += after[range.to];
      const gap = Math.max(range.after - range.before, 0.99 * (range.before - range.after));
      if (gap > bestGap) [best, bestGap] = [{ ...range }, gap];
    }
  }
  return best;
}

function describeRange(above: number | undefined, upTo: number | undefined, known: ColumnProfile): string {
  if (known.type === 'boolean') return `are ${above === undefined ? upTo === 1 : above === 0}`;
  const bounds = [
    ...(above === undefined ? [] : [`more than ${figure(above)}`]),
    ...(upTo === undefined ? [] : [`at most ${figure(upTo)}`]),
  ];
  if (known.type === 'vector') return `have a norm of ${bounds.join(' and ')}`;
  return `are ${bounds.join(' and ')}${known.lengths ? ' bytes long' : ''}`;
}
