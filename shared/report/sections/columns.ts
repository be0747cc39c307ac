import { sortedValues, textLengths, vectorNorms } from '../../data/profile/distribution.ts';
import type { ColumnProfile } from '../../data/profile/profile.ts';
import { scatteredRows } from '../../data/profile/sample.ts';
import { isNumberColumn } from '../../data/table/column.ts';
import type { Table } from '../../data/table/table.ts';
import { equalBins } from '../../html/charts/bins.ts';
import { type Content, html } from '../../html/html.ts';
import { card, muted, table } from '../../html/layout.ts';
import { isTime, numberLabel, shorten, valueLabel } from '../../html/text.ts';
import { ratio } from '../../statistics.ts';
import { count, counted, percent } from '../../words.ts';
import type { ReportData } from '../report-data.ts';

const MOST_COLUMNS = 200;
const NAMED_VALUES = 3;
const SKETCH = { bins: 24, rows: 1000, height: 24 };

export function columnsCard({ profile, sample, evaluations }: ReportData): Content {
  const { rows, columns } = profile;
  const sketched = sample.train.table.keep(columns.slice(0, MOST_COLUMNS).map(({ name }) => name));
  const thinned = sketched.take(scatteredRows(sketched.rows, SKETCH.rows));
  const list = table('Columns', columns.slice(0, MOST_COLUMNS), [
    { heading: 'Column', cell: ({ name }) => shorten(name, 48) },
    {
      heading: 'Type',
      cell: ({ type, role }) => muted(role === 'text' || role === 'identifier' ? role : type),
    },
    { heading: 'Missing', cell: ({ missing }) => percent(ratio(missing, rows)), style: 'figure' },
    {
      heading: 'Distinct',
      cell: ({ distinct }) => (distinct === undefined ? '–' : count(distinct)),
      style: 'figure',
    },
    { heading: 'Shape', cell: (column) => sketch(shapeOf(column, thinned)) },
    { heading: 'Values', cell: (column) => describe(column, rows - column.missing) },
  ]);
  const note = [
    `From ${rows < evaluations.train.metrics.rows ? 'a random' : 'all'} ${counted(rows, 'training row')}.`,
    columns.length > MOST_COLUMNS &&
      ` The first ${MOST_COLUMNS} of ${count(columns.length)} columns are shown.`,
  ];
  return card('Columns', note, list);
}

function describe(
  { type, size = 0, values, lengths, top, distinct }: ColumnProfile,
  present: number,
): Content {
  if (top) {
    return top
      .slice(0, NAMED_VALUES)
      .map(
        ({ value, count }) =>
          html`<bdi>${valueLabel(value, 24)}</bdi> ${muted(percent(count / present))}&emsp;`,
      );
  }
  if (lengths) {
    const [shortest, , median, , longest] = lengths.quartiles.map(count);
    return html`${shortest} to ${longest} bytes&emsp;${muted(`median ${median}`)}`;
  }
  if (!values || type === 'string') return undefined;
  if (type === 'vector') {
    const [least, , , , most] = values.quartiles.map((norm) => numberLabel(norm, 'double'));
    return html`${counted(size, 'number')}&emsp;${muted(`norm ${least === most ? least : `${least} to ${most}`}`)}`;
  }
  const [lowest, , median, , highest] = values.quartiles.map((value) => numberLabel(value, type));
  if (distinct === 1) return `always ${lowest}`;
  if (type === 'boolean') return html`true ${muted(percent(values.counts[1] / present))}`;
  return html`${lowest} to ${highest}&emsp;${!isTime(type) && muted(`median ${median}`)}`;
}

function shapeOf({ name, top, lengths }: ColumnProfile, sample: Table): number[] {
  if (top) return top.map(({ count }) => count);
  const column = sample.has(name) ? sample.column(name) : undefined;
  let sorted: Float64Array = new Float64Array();
  if (column && isNumberColumn(column)) sorted = sortedValues(column);
  if (column?.type === 'vector') sorted = vectorNorms(column).sort();
  if (column?.type === 'string' && lengths) sorted = textLengths(column).sort();
  return sorted.length === 0 ? [] : equalBins(sorted, SKETCH.bins).map(({ rows }) => rows);
}

/** One path, not a plot: a wide table has hundreds of these. */
function sketch(counts: number[]): Content {
  if (counts.length === 0) return undefined;
  const { height } = SKETCH;
  const tallest = Math.max(...counts);
  const bars = counts.map((rows, i) => `M${i} ${height}h.85v-${Math.ceil((height * rows) / tallest)}h-.85z`);
  const width = Math.max(counts.length, SKETCH.bins / 3);
  return html`<svg class="sketch" viewBox="0 0 ${width} ${height}" preserveAspectRatio="none" aria-hidden="true"><path d="${bars}"/></svg>`;
}
