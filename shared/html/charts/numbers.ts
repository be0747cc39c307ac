import { barX, dot, rectY, ruleY, tickX } from '@observablehq/plot';
import { hasNumber, quantile, sortedValues } from '../../data/profile/distribution.ts';
import { scatteredRows } from '../../data/profile/sample.ts';
import type { NumberColumn, ScalarColumn } from '../../data/table/column.ts';
import { sum } from '../../sum.ts';
import { counted, percent } from '../../words.ts';
import { type Content, html } from '../html.ts';
import { seriesColour } from '../layout.ts';
import { isTime, numberLabel, shorten, toDate } from '../text.ts';
import { equalBins, plottedRange } from './bins.ts';
import { categorize } from './categories.ts';
import { draw } from './draw.ts';
import { categoryRows } from './shares.ts';
import { numberTicks } from './ticks.ts';

const HISTOGRAM_BINS = 36;
const MOST_BOXES = 12;
const MOST_OUTLIERS = 24;
const MOST_DOTS = 600;
const MOST_SCANNED_ROWS = 5000;
const WHISKER_REACH = 1.5;
const LABEL_CHARACTERS = 44;

/** Has at least one finite value. */
export interface Axis {
  name: string;
  column: NumberColumn;
}

export const position = ({ column }: Axis, value: number) =>
  isTime(column.type) ? toDate(value, column.type) : value;
const spoken = ({ column }: Axis, value: number) => numberLabel(value, column.type);

export function scaleOf({ name, column }: Axis, [low, high]: number[]) {
  const label = shorten(name, LABEL_CHARACTERS);
  // A time's ticks take two lines, which leaves no room for a label.
  if (isTime(column.type)) return { label: null };
  const { scale, suffix } = numberTicks([low, high]);
  return { ...scale, label: label + suffix };
}

function everyNth<Item>(items: Item[], most: number): Item[] {
  const length = Math.min(most, items.length);
  return Array.from(
    { length },
    (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, length - 1))],
  );
}

const leftOut = (rows: number) =>
  rows > 0 && html`<p class="note">${counted(rows, 'row')} with a missing or far-off value not drawn.</p>`;

export function histogram(axis: Axis): Content {
  const sorted = sortedValues(axis.column);
  const bins = equalBins(sorted, HISTOGRAM_BINS);
  const [low, median, high] = [0, 0.5, 1].map((share) => spoken(axis, quantile(sorted, share)));
  const chart = draw(`Histogram of ${axis.name}: from ${low} to ${high}, median ${median}.`, {
    x: scaleOf(axis, plottedRange(sorted)),
    y: { label: 'Share of rows', grid: true, tickFormat: percent },
    marks: [
      rectY(bins, {
        x1: (bin) => position(axis, bin.from),
        x2: (bin) => position(axis, bin.to),
        y: (bin) => bin.rows / sorted.length,
        title: (bin) =>
          `${spoken(axis, bin.from)} up to ${spoken(axis, bin.to)}: ${counted(bin.rows, 'row')}`,
        fill: seriesColour(0),
        insetRight: 1,
      }),
    ],
  });
  return [chart, leftOut(axis.column.values.length - sum(bins.map((bin) => bin.rows)))];
}

export function boxPlot(axis: Axis, by: ScalarColumn): Content {
  const { categories, categoryOf } = categorize(by, MOST_BOXES);
  const groups = categories.map((): number[] => []);
  axis.column.values.forEach((value, row) => {
    if (hasNumber(axis.column, row)) groups[categoryOf(row)].push(value);
  });
  const boxes = groups.flatMap((values, index) => {
    if (values.length === 0) return [];
    const box = boxOf(Float64Array.from(values).sort());
    const title = `${categories[index].label}: median ${spoken(axis, box.median)}, ${counted(values.length, 'row')}`;
    return [{ ...box, index, title }];
  });
  const at = (part: 'low' | 'lower' | 'median' | 'upper' | 'high') => (box: (typeof boxes)[number]) =>
    position(axis, box[part]);
  const outliers = boxes.flatMap((box) => box.outliers.map((value) => [position(axis, value), box.index]));
  const colour = seriesColour(0);
  return draw(`Box plot of ${axis.name}. ${boxes.map((box) => box.title).join('; ')}.`, {
    ...categoryRows(categories, 38),
    x: {
      ...scaleOf(axis, [Math.min(...boxes.map((box) => box.low)), Math.max(...boxes.map((box) => box.high))]),
      grid: true,
    },
    marks: [
      ruleY(boxes, { y: 'index', x1: at('low'), x2: at('high'), stroke: colour }),
      barX(boxes, { y: 'index', x1: at('lower'), x2: at('upper'), fill: colour, title: 'title', rx: 2 }),
      tickX(boxes, { y: 'index', x: at('median'), stroke: 'var(--ink)', strokeWidth: 2 }),
      dot(outliers, { r: 1.75, fill: colour, fillOpacity: 0.5 }),
    ],
  });
}

function boxOf(sorted: Float64Array) {
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((share) => quantile(sorted, share));
  const reach = WHISKER_REACH * (upper - lower);
  const first = sorted.findIndex((value) => value >= lower - reach);
  const last = sorted.findLastIndex((value) => value <= upper + reach);
  const outliers = everyNth(
    [...new Set([...sorted.subarray(0, first), ...sorted.subarray(last + 1)])],
    MOST_OUTLIERS,
  );
  return { low: sorted[first], lower, median, upper, high: sorted[last], outliers };
}

export function scatterPlot(x: Axis, y: Axis, colourOf: (row: number) => string): Content {
  const { length } = x.column.values;
  const complete = [...scatteredRows(length, MOST_SCANNED_ROWS)].filter(
    (row) => hasNumber(x.column, row) && hasNumber(y.column, row),
  );
  if (complete.length === 0) return html`<p class="undrawn">Too few rows have both values.</p>`;
  const picked = Array.from(scatteredRows(complete.length, MOST_DOTS), (i) => complete[i]);
  const [xRange, yRange] = [x, y].map(({ column }) =>
    plottedRange(Float64Array.from(picked, (row) => column.values[row]).sort()),
  );
  const isWithin = ({ column }: Axis, [low, high]: number[], row: number) =>
    column.values[row] >= low && column.values[row] <= high;
  const drawn = picked.filter((row) => isWithin(x, xRange, row) && isWithin(y, yRange, row));
  const chart = draw(`Scatter plot of ${y.name} against ${x.name}, ${counted(drawn.length, 'point')}.`, {
    x: { ...scaleOf(x, xRange), grid: true },
    y: { ...scaleOf(y, yRange), grid: true },
    inset: 4,
    marks: [
      dot(drawn, {
        x: (row) => position(x, x.column.values[row]),
        y: (row) => position(y, y.column.values[row]),
        fill: colourOf,
        fillOpacity: 0.55,
        r: 2.25,
      }),
    ],
  });
  return [chart, drawn.length < length && html`<p class="note">${counted(drawn.length, 'row')} drawn.</p>`];
}
