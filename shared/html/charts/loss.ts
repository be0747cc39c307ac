import { areaY, line } from '@observablehq/plot';
import { figure } from '../../words.ts';
import type { Markup } from '../html.ts';
import { draw } from './draw.ts';

const MOST_LOSS_POINTS = 200;

export function lossChart(history: readonly number[], colour: string): Markup {
  const last = history.length - 1;
  const stride = Math.ceil(history.length / MOST_LOSS_POINTS);
  const points = [...history.entries()].filter(([i]) => i % stride === 0 || i === last);
  return draw(`The objective went from ${figure(history[0])} to ${figure(history[last])}.`, {
    x: { label: 'Iteration', ticks: Math.min(5, last), tickFormat: 'd' },
    y: { label: 'Objective', grid: true, zero: true, nice: true },
    marks: [
      areaY(points, { x: ([i]) => i, y: ([, value]) => value, fill: colour, fillOpacity: 0.1 }),
      line(points, { stroke: colour, strokeWidth: 2 }),
    ],
  });
}
