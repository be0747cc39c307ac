import { hasNumber } from '../../data/profile/distribution.ts';
import { isNumberColumn } from '../../data/table/column.ts';
import { concatColumns } from '../../data/table/concat.ts';
import { quote } from '../../errors.ts';
import { categorize } from '../../html/charts/categories.ts';
import { type Axis, boxPlot, histogram, scatterPlot } from '../../html/charts/numbers.ts';
import { barChart, pieChart } from '../../html/charts/shares.ts';
import { type Content, html } from '../../html/html.ts';
import { card, grid, legend, section, seriesColour } from '../../html/layout.ts';
import { shorten } from '../../html/text.ts';
import { type ChartSpec, chartColumns } from '../../pipeline/spec/chart-spec.ts';
import type { TaskReport } from '../../tasks/task-report.ts';
import { count, counted } from '../../words.ts';
import type { ReportData } from '../report-data.ts';

const MOST_SLICES = 7;
const MOST_BARS = 15;

/** Its message takes the chart's place: no chart is worth failing a finished training for. */
class Undrawable extends Error {}

export function ownChartsSection(data: ReportData, task: TaskReport): Content {
  if (data.charts.length === 0) return undefined;
  const { sample, evaluations } = data;
  const sampled = sample.train.table.rows + (sample.test?.table.rows ?? 0);
  const rows = evaluations.train.metrics.rows + (evaluations.test?.metrics.rows ?? 0);
  const lead =
    sampled < rows
      ? `Drawn from a random ${count(sampled)} of the ${count(rows)} prepared rows.`
      : `Drawn from all ${counted(rows, 'prepared row')}.`;
  return section('Charts', lead, grid(data.charts.map((spec) => chartCard(spec, data, task))));
}

function chartCard(spec: ChartSpec, data: ReportData, task: TaskReport): Content {
  const { pie, bar, histogram: spread, box, scatter } = spec;
  const { train, test } = data.sample;
  // Test files of their own may lack a column that no feature needs.
  const isInTest = test && chartColumns(spec).every((name) => test.table.has(name));
  const samples = isInTest ? [train, test] : [train];
  const columnOf = (name: string) => {
    if (!train.table.has(name)) {
      throw new Undrawable(
        `The prepared rows have no column ${quote(name)}. Name a source or derived column.`,
      );
    }
    return concatColumns(samples.map(({ table }) => table.column(name)));
  };
  const axisOf = (name: string): Axis => {
    const column = columnOf(name);
    if (!isNumberColumn(column)) {
      throw new Undrawable(
        `${quote(name)} holds text. Use a bar chart, or derive a number from it with CAST.`,
      );
    }
    if (!column.values.some((_, row) => hasNumber(column, row)))
      throw new Undrawable(`${quote(name)} has no values to draw.`);
    return { name, column };
  };

  if (pie)
    return drawn(pie.title ?? pie.column, () =>
      pieChart(categorize(columnOf(pie.column), MOST_SLICES).categories),
    );
  if (bar)
    return drawn(bar.title ?? bar.column, () =>
      barChart(categorize(columnOf(bar.column), MOST_BARS).categories),
    );
  if (spread) return drawn(spread.title ?? spread.column, () => histogram(axisOf(spread.column)));
  if (box)
    return drawn(box.title ?? `${box.column} by ${box.by}`, () =>
      boxPlot(axisOf(box.column), columnOf(box.by)),
    );
  if (!scatter) return undefined;
  return drawn(scatter.title ?? `${scatter.y} against ${scatter.x}`, () => {
    const [x, y] = [scatter.x, scatter.y].map(axisOf);
    const key = task.labelKey(data);
    if (!key) return scatterPlot(x, y, () => seriesColour(0));
    const labels = samples.flatMap((sample) => Array.from(sample.labels));

    return [scatterPlot(x, y, (row) => key[labels[row]].colour), legend(key)];
  });
}

function drawn(title: string, chart: () => Content): Content {
  try {
    return card(shorten(title, 120), undefined, chart());
  } catch (error) {
    if (!(error instanceof Undrawable)) throw error;
    return card(shorten(title, 120), undefined, html`<p class="undrawn">${error.message}</p>`);
  }
}
