import { barX, geo, type PlotOptions, text } from '@observablehq/plot';
import { sum } from '../../sum.ts';
import { counted, percent } from '../../words.ts';
import { html, type Markup } from '../html.ts';
import { legend, MUTED_COLOUR, muted, seriesColour } from '../layout.ts';
import { shorten } from '../text.ts';
import type { Category } from './categories.ts';
import { draw } from './draw.ts';

/** A few rows spread out to fill a card. */
const ROW_HEIGHT = { least: 24, most: 48, together: 230 };
const LABEL_CHARACTERS = 20;
const CHARACTER_WIDTH = 6.6;
const RING = { inner: 0.58, outer: 1, pointsPerTurn: 120 };

/** A row for each category. Rows go by position, since two labels may be alike once they are shortened. */
export function categoryRows(categories: readonly { label: string }[], marginBottom: number): PlotOptions {
  const labels = categories.map(({ label }) => shorten(label, LABEL_CHARACTERS));
  const { least, most, together } = ROW_HEIGHT;
  return {
    height: labels.length * Math.max(least, Math.min(most, together / labels.length)) + marginBottom,
    marginTop: 0,
    marginBottom,
    marginLeft: 16 + CHARACTER_WIDTH * Math.max(...labels.map((label) => label.length)),
    y: {
      type: 'band',
      label: null,
      domain: [...labels.keys()],
      ticks: undefined,
      tickFormat: (i) => labels[i],
      padding: 0.35,
    },
  };
}

function withShares(categories: readonly Category[], colourOf: (index: number) => string) {
  const total = sum(categories.map(({ rows }) => rows));
  return categories.map((category, index) => ({
    ...category,
    index,
    share: category.rows / total,
    colour: category.isRemainder ? MUTED_COLOUR : colourOf(index),
    title: `${category.label}: ${counted(category.rows, 'row')}, ${percent(category.rows / total)}`,
  }));
}

export function barChart(categories: readonly Category[], colourOf = (_: number) => seriesColour(0)): Markup {
  const bars = withShares(categories, colourOf);
  return draw(`Bar chart. ${bars.map((bar) => bar.title).join('; ')}.`, {
    ...categoryRows(categories, 0),
    marginRight: 48,
    x: { axis: null },
    marks: [
      barX(bars, { x: 'share', y: 'index', fill: 'colour', title: 'title', rx: 2 }),
      text(bars, { x: 'share', y: 'index', text: (bar) => percent(bar.share), textAnchor: 'start', dx: 6 }),
    ],
  });
}

/** Plot has no pie mark, so the slices are polygons. */
export function pieChart(categories: readonly Category[]): Markup {
  const slices = withShares(categories, seriesColour);
  const startOf = (index: number) => sum(slices.slice(0, index).map((slice) => slice.share));
  const chart = draw(`Pie chart. ${slices.map((slice) => slice.title).join('; ')}.`, {
    height: 210,
    marginTop: 5,
    marginBottom: 5,
    marginLeft: 70,
    marginRight: 70,
    x: { axis: null, domain: [-1, 1] },
    y: { axis: null, domain: [-1, 1] },
    marks: [
      geo(slices, {
        geometry: ({ index }) => ringSegment(startOf(index), startOf(index + 1)),
        fill: 'colour',
        stroke: 'var(--card)',
        strokeWidth: 1.5,
        title: 'title',
      }),
    ],
  });
  const key = slices.map(({ label, share, colour }) => ({
    label: html`${label} ${muted(percent(share))}`,
    colour,
  }));
  return html`${chart}${legend(key)}`;
}

/** Between two shares of a turn, clockwise from the top. */
function ringSegment(from: number, to: number) {
  const steps = Math.max(1, Math.ceil((to - from) * RING.pointsPerTurn));
  const angles = Array.from(
    { length: steps + 1 },
    (_, i) => 2 * Math.PI * (from + ((to - from) * i) / steps),
  );
  const arc = (radius: number) => angles.map((angle) => [radius * Math.sin(angle), radius * Math.cos(angle)]);
  const outline = [...arc(RING.outer), ...arc(RING.inner).reverse()];
  return { type: 'Polygon', coordinates: [[...outline, outline[0]]] };
}
