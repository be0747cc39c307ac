import { takeLabels } from '../../data/prepare/labels.ts';
import { countDistinct, hasNumber } from '../../data/profile/distribution.ts';
import type { NumberColumn } from '../../data/table/column.ts';
import { numberLiteral, powerOfTenBelow, roundTo } from './literals.ts';
import type { Context, Feature, NumberEncoding, Role } from './role.ts';

/** The share of the values, at each end, that has no say in the limits. */
const TAIL = 0.01;
/** Sums of squares stay finite within these sizes. */
const [SMALLEST, LARGEST] = [1e-100, 1e100];
/** A tail is heavy if it is this many times the typical size. A normal curve around 0 comes to 3.8. */
const HEAVY_TAIL = 5;
const FEWEST_LOGGED_VALUES = 10;
const MOST_VALUE_BINS = 32;
const BINS = { fewest: 4, most: 20 };

interface Limits {
  low: number;
  high: number;
  /** A power of ten that is small beside the spread of the values. */
  step: number;
}

/** Takes a column that has at least two different finite values. */
export function numberRole(column: NumberColumn, context: Context): Role {
  const rows = Uint32Array.from(column.values.keys()).filter((row) => hasNumber(column, row));
  const finite = Float64Array.from(rows, (row) => clamp(column.values[row], -LARGEST, LARGEST));
  const unlimited = finite.toSorted();
  const { low, high, step } = limitsOf(unlimited);
  const [values, sorted] = [finite, unlimited].map((all) => all.map((value) => clamp(value, low, high)));
  const median = roundTo(at(sorted, 0.5), step / 100);

  const isPlain = context.mostCategories !== undefined;
  const log = isPlain ? undefined : logarithmFor(sorted);
  const byValue = sorted.every(Number.isInteger) && countDistinct(sorted) <= MOST_VALUE_BINS;
  const edges = byValue ? [...new Set(sorted)].slice(1) : quantileEdges(sorted);
  const binned = { values, labels: takeLabels(context.labels, rows), edges };
  const { isCurved } = context;
  const curved =
    !isPlain &&
    isCurved(binned, (value) => value) &&
    (!log || isCurved(binned, (value) => Math.sign(value) * Math.log1p(Math.abs(value) / log.unit)));
  const bins = byValue ? 'values' : edges;

  const present =
    column.type === 'int' || column.type === 'long' ? context.sql : `nanvl(${context.sql}, NULL)`;
  const [fill, least, most] = [median, low, high].map(numberLiteral);
  const features: Feature[] = [
    {
      as: 'number',
      sql: `least(greatest(coalesce(${present}, ${fill}), ${least}), ${most})`,
      log,
      bins: curved ? bins : undefined,
    },
  ];
  const hasGaps = column.values.some((value, row) => column.nulls?.[row] === 1 || Number.isNaN(value));
  if (hasGaps) features.push({ as: 'flag', suffix: 'is missing', sql: `${present} IS NULL` });
  const remarks = [
    log && 'its logarithm too, for its heavy tail',
    curved && 'bins too, as a straight line fits it badly',
    hasGaps && 'a flag where it is missing',
  ];
  return { reason: ['a number', ...remarks.filter(Boolean)].join('; '), features };
}

const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));

const at = (sorted: Float64Array, share: number) => sorted[Math.floor(share * (sorted.length - 1))];

/** The bulk of the values and as much again on each side: room to drift, but none for a wild value. */
function limitsOf(sorted: Float64Array): Limits {
  const last = sorted.length - 1;
  const tail = Math.ceil(TAIL * last);
  const trimmed = sorted[tail] < sorted[last - tail] ? tail : 0;
  const [from, to] = [sorted[trimmed], sorted[last - trimmed]];
  const spread = Math.max(SMALLEST, to - from);
  const step = powerOfTenBelow(spread);
  const low = roundTo(from - spread, step, Math.floor);
  return { low: sorted[0] >= 0 ? Math.max(0, low) : low, high: roundTo(to + spread, step, Math.ceil), step };
}

function logarithmFor(sorted: Float64Array): NumberEncoding['log'] {
  const sizes = sorted
    .map(Math.abs)
    .filter((size) => size >= SMALLEST)
    .sort();
  if (countDistinct(sizes) < FEWEST_LOGGED_VALUES || at(sizes, 1 - TAIL) <= HEAVY_TAIL * at(sizes, 0.5)) {
    return undefined;
  }
  return { unit: powerOfTenBelow(at(sizes, 0.1)), signed: sorted[0] < 0 };
}

/** Bins of about equal counts, more of them with more rows, whose edges are rounded to read well. */
function quantileEdges(sorted: Float64Array): number[] {
  const count = clamp(Math.round(Math.cbrt(sorted.length)), BINS.fewest, BINS.most);
  const cuts = Array.from({ length: count + 1 }, (_, bin) => at(sorted, bin / count));
  // A value that fills a bin, such as 0, gets one of its own.
  const ends = cuts.flatMap((cut, i) =>
    cut === cuts[i - 1] ? (sorted.find((value) => value > cut) ?? []) : [],
  );
  const exact = [...new Set([...cuts.slice(0, -1), ...ends])].sort((a, b) => a - b);
  const rounded = exact.slice(1).map((edge, i) => {
    const step = powerOfTenBelow(Math.max(SMALLEST, edge - exact[i])) / 10;
    return roundTo(edge + step / 1000, step, Math.floor);
  });
  return [...new Set(rounded)].sort((a, b) => a - b);
}
