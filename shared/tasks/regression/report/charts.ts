import { areaY, dot, line, ruleY } from '@observablehq/plot';
import { quantile } from '../../../data/profile/distribution.ts';
import { scatteredRows } from '../../../data/profile/sample.ts';
import { plottedRange } from '../../../html/charts/bins.ts';
import { draw, GUIDE } from '../../../html/charts/draw.ts';
import { numberTicks } from '../../../html/charts/ticks.ts';
import { type Content, html } from '../../../html/html.ts';
import { legend, seriesColour } from '../../../html/layout.ts';
import { sum } from '../../../sum.ts';
import { counted, percent } from '../../../words.ts';
import type { Residuals } from '../inspect.ts';
import { residualsOf } from '../inspect.ts';

const MOST_DOTS = 900;
const BANDS = { most: 24, fewestRows: 50 };
const FEW_DOTS = 150;
const INTERVAL_COLOUR = `color-mix(in srgb, ${seriesColour(0)} 18%, transparent)`;

type Range = [low: number, high: number];

export function predictedAgainstActual({ labels, predictions }: Residuals, title: string): Content {
  const range = spanning([labels, predictions].map((values) => plottedRange(values.toSorted())));
  const points = pointsWithin([predictions, range], [labels, range]);
  const chart = draw(
    `Scatter plot of actual against predicted ${title}, ${counted(points.length, 'point')}.`,
    {
      ...axes([`Predicted ${title}`, range], [`Actual ${title}`, range]),
      marks: [
        dotsAt(points),
        line(
          [
            [range[0], range[0]],
            [range[1], range[1]],
          ],
          { ...GUIDE, stroke: 'var(--ink)' },
        ),
      ],
    },
  );
  return [chart, drawnNote(points.length, labels.length)];
}

export function residualsAgainstPredicted(sample: Residuals, title: string): Content {
  const residuals = residualsOf(sample);
  const bands = bandsOf(sample, residuals);
  const xRange = spanning([plottedRange(sample.predictions.toSorted())]);
  const yRange = spanning([
    [0, 0],
    plottedRange(residuals.toSorted()),
    ...bands.map(({ low, high }): Range => [low, high]),
  ]);
  const points = pointsWithin([sample.predictions, xRange], [residuals, yRange]);
  const chart = draw(
    `Scatter plot of errors against predicted ${title}, ${counted(points.length, 'point')}.`,
    {
      ...axes([`Predicted ${title}`, xRange], ['Actual − predicted', yRange]),
      marks: [
        areaY(bands, { x: 'prediction', y1: 'low', y2: 'high', fill: seriesColour(0), fillOpacity: 0.18 }),
        dotsAt(points),
        ruleY([0], { ...GUIDE, stroke: 'var(--ink)' }),
        line(bands, { x: 'prediction', y: 'mean', stroke: seriesColour(1), strokeWidth: 2 }),
      ],
    },
  );
  const key = [
    { label: 'Mean error', colour: seriesColour(1) },
    ...(sample.intervals
      ? [{ label: `Typical ${percent(sample.intervals.level)} interval`, colour: INTERVAL_COLOUR }]
      : []),
  ];
  return [chart, bands.length > 1 && legend(key)];
}

/** Rows with like predictions: their mean residual, and the median ends of their intervals. */
function bandsOf({ predictions, intervals }: Residuals, residuals: Float64Array) {
  const order = Array.from(predictions.keys()).sort((a, b) => predictions[a] - predictions[b]);
  const length = Math.min(BANDS.most, Math.floor(order.length / BANDS.fewestRows));
  return Array.from({ length }, (_, band) => {
    const rows = order.slice((band * order.length) / length, ((band + 1) * order.length) / length);
    const median = (of: (row: number) => number) => quantile(Float64Array.from(rows, of).sort(), 0.5);
    const end = (side: 'low' | 'high') =>
      median((row) => (intervals ? intervals[side][row] - predictions[row] : 0));
    return {
      prediction: median((row) => predictions[row]),
      mean: sum(rows.map((row) => residuals[row])) / rows.length,
      low: end('low'),
      high: end('high'),
    };
  });
}

const dotsAt = (points: number[][]) =>
  dot(points, {
    fill: seriesColour(0),
    ...(points.length <= FEW_DOTS ? { fillOpacity: 0.7, r: 2.75 } : { fillOpacity: 0.4, r: 1.9 }),
  });

function spanning(ranges: Range[]): Range {
  const [low, high] = [Math.min(...ranges.flat()), Math.max(...ranges.flat())];
  const margin = low < high ? 0 : Math.abs(low) / 2 || 1;
  return [low - margin, high + margin];
}

function axes([xLabel, xRange]: [string, Range], [yLabel, yRange]: [string, Range]) {
  const [x, y] = [numberTicks(xRange), numberTicks(yRange)];
  return {
    x: { ...x.scale, label: xLabel + x.suffix, domain: xRange, grid: true },
    y: { ...y.scale, label: yLabel + y.suffix, domain: yRange, grid: true },
    inset: 4,
  };
}

function pointsWithin(...coordinates: [Float64Array, Range][]): number[][] {
  return Array.from(scatteredRows(coordinates[0][0].length, MOST_DOTS))
    .filter((row) => coordinates.every(([values, [low, high]]) => values[row] >= low && values[row] <= high))
    .map((row) => coordinates.map(([values]) => values[row]));
}

const drawnNote = (drawn: number, rows: number) =>
  drawn < rows && html`<p class="note">${counted(drawn, 'row')} drawn.</p>`;
