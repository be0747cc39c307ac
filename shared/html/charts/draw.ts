import { type PlotOptions, plot } from '@observablehq/plot';
import { parseHTML } from 'linkedom/worker';
import { Markup } from '../html.ts';
import { MUTED_COLOUR } from '../layout.ts';

const { document } = parseHTML('<html></html>');

/** Every chart fits a phone at this size, and a card of the grid at about the same. */
const FRAME = { width: 340, height: 260, marginTop: 24, marginRight: 14, marginBottom: 38, marginLeft: 44 };
const AXIS = { tickSize: 0, tickPadding: 6, labelArrow: false } as const;

/** For a line that shows where the data would ideally lie. */
export const GUIDE = { stroke: MUTED_COLOUR, strokeDasharray: '3 4', strokeWidth: 1 };

/** `description` is all that a screen reader gets, so it should hold the chart's point. */
export function draw(description: string, { x, y, ...options }: PlotOptions): Markup {
  const svg = plot({
    ...FRAME,
    document,
    className: 'plot',
    color: { type: 'identity' },
    x: { ...AXIS, labelAnchor: 'center', labelOffset: 34, ticks: 5, ...x },
    y: { ...AXIS, ticks: 5, ...y },
    ...options,
  });
  svg.querySelector('style')?.remove();
  svg.setAttribute('role', 'img');
  // linkedom escapes the quotes in an attribute but not its ampersands.
  svg.setAttribute('aria-label', description.replaceAll('&', '&amp;'));
  return new Markup(svg.outerHTML);
}
