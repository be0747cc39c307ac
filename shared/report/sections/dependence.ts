import { dot, line } from '@observablehq/plot';
import { isNumberColumn, type NumberColumn } from '../../data/table/column.ts';
import { draw } from '../../html/charts/draw.ts';
import { position, scaleOf } from '../../html/charts/numbers.ts';
import { categoryRows } from '../../html/charts/shares.ts';
import { numberTicks } from '../../html/charts/ticks.ts';
import type { Content } from '../../html/html.ts';
import { card, grid, legend, section } from '../../html/layout.ts';
import { cellText, numberLabel, shorten, valueLabel } from '../../html/text.ts';
import type { ResponseAxis, TaskReport } from '../../tasks/task-report.ts';
import { figure, percent } from '../../words.ts';
import type { Dependence, ReportData } from '../report-data.ts';

type Scale = ReturnType<typeof responseScale>;

export function dependenceSection(data: ReportData, task: TaskReport): Content {
  const { dependence = [] } = data;
  if (dependence.length === 0) return undefined;
  const axis = task.responseAxis(data);
  const scale = responseScale(dependence, axis);
  const cards = dependence.map((curve) =>
    card(shorten(curve.column, 60), undefined, [
      isNumberColumn(curve.values) && !curve.asCategories
        ? lines(curve, curve.values, axis, scale)
        : dots(curve, axis, scale),
      axis.series.length > 1 && legend(axis.series),
    ]),
  );
  return section(
    'How the strongest columns act',
    'Partial dependence: the mean answer for a sample of training rows when all are given one value of the column, and keep their others. Where columns go together, some of those rows could not occur.',
    grid(cards),
  );
}

/** One for all charts, so that their slopes can be compared. */
function responseScale(curves: readonly Dependence[], { title, isShare, series }: ResponseAxis) {
  const drawn = curves.flatMap(({ means }) =>
    means.flatMap((mean) => series.map(({ index }) => mean[index])),
  );
  const domain = [isShare ? 0 : Math.min(...drawn), Math.max(...drawn)];
  const { scale, suffix } = isShare ? { scale: { tickFormat: percent }, suffix: '' } : numberTicks(domain);
  return { ...scale, domain, nice: true, grid: true, label: title + suffix };
}

function pointsOf({ means }: Dependence, { series, isShare }: ResponseAxis, nameOf: (at: number) => string) {
  return series.flatMap(({ index, colour }) =>
    means.map((mean, at) => ({
      ...{ at, index, colour },
      mean: mean[index],
      title: `${nameOf(at)}: ${(isShare ? percent : figure)(mean[index])}`,
    })),
  );
}

function describe(
  { column, means }: Dependence,
  { title, series }: ResponseAxis,
  points: { title: string }[],
): string {
  const first = points.slice(0, means.length).map((point) => point.title);
  const which = series.length > 1 ? `${title} of ${series[0].label}` : title;
  return `Partial dependence on ${column}. ${which} at ${first.join('; ')}.`;
}

function lines(curve: Dependence, column: NumberColumn, axis: ResponseAxis, scale: Scale): Content {
  const { values, type } = column;
  const along = { name: curve.column, column };
  const points = pointsOf(curve, axis, (at) => numberLabel(values[at], type));
  const place = { x: ({ at }: { at: number }) => position(along, values[at]), y: 'mean' };
  return draw(describe(curve, axis, points), {
    x: scaleOf(along, [values[0], values[values.length - 1]]),
    y: scale,
    inset: 4,
    marks: [
      line(points, { ...place, z: 'index', stroke: 'colour', strokeWidth: 2 }),
      dot(points, { ...place, fill: 'colour', r: 2.25, title: 'title' }),
    ],
  });
}

function dots(curve: Dependence, axis: ResponseAxis, scale: Scale): Content {
  const labels = curve.means.map((_, at) => ({ label: valueLabel(cellText(curve.values, at) ?? '') }));
  const points = pointsOf(curve, axis, (at) => labels[at].label);
  return draw(describe(curve, axis, points), {
    ...categoryRows(labels, 38),
    x: { ...scale, ticks: 4, inset: 6 },
    marks: [dot(points, { x: 'mean', y: 'at', fill: 'colour', r: 4.5, title: 'title' })],
  });
}
