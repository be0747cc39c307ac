import { scatteredRows } from '../../data/profile/sample.ts';
import type { Failure } from '../../errors.ts';
import { type Content, html } from '../../html/html.ts';
import { card, MUTED_COLOUR, meter, muted, section, table } from '../../html/layout.ts';
import { cellText, shorten, vectorLabel } from '../../html/text.ts';
import type { TaskReport } from '../../tasks/task-report.ts';
import { count, counted } from '../../words.ts';
import type { ReportData, StepRows } from '../report-data.ts';
import { columnsCard } from './columns.ts';

const MOST_SKIPPED_EXAMPLES = 10;
const SAMPLE = { rows: 8, columns: 40, characters: 48 };

export function dataSection(data: ReportData, task: TaskReport): Content {
  return section('The data', undefined, [
    html`<div class="uneven">${stepsCard(data)}${task.labelCard(data)}</div>`,
    skippedCard(data),
    columnsCard(data),
    sampleCard(data, task),
  ]);
}

function stepsCard({ steps, evaluations: { train, test } }: ReportData): Content {
  const rows: (Omit<StepRows, 'rowsIn'> & { rowsIn?: number })[] = [
    ...steps,
    { step: 'train', rowsOut: train.metrics.rows },
    ...(test ? [{ step: 'test', rowsOut: test.metrics.rows }] : []),
  ];
  const most = Math.max(...rows.map((row) => row.rowsOut));
  const list = table('Rows through each step', rows, [
    {
      heading: 'Step',
      cell: ({ step, detail }) => [
        step,
        detail && html`<code>${shorten(detail.replace(/\s+/g, ' '), 240)}</code>`,
      ],
      style: 'wrap',
    },
    { heading: 'Rows in', cell: ({ rowsIn }) => rowsIn !== undefined && count(rowsIn), style: 'figure' },
    { heading: 'Rows out', cell: ({ rowsOut }) => count(rowsOut), style: 'figure' },
    {
      heading: 'Size',
      cell: ({ rowsIn, rowsOut }) => meter(rowsOut / most, rowsIn === undefined ? undefined : MUTED_COLOUR),
      style: 'bar',
    },
  ]);
  return card('Rows through each step', undefined, list);
}

function skippedCard({ skipped }: ReportData): Content {
  if (!skipped || skipped.count === 0) return undefined;
  const lineOf = ({ line, row }: Failure) =>
    line === undefined ? row && `row ${count(row)}` : `line ${count(line)}`;
  const examples = table('Skipped rows', skipped.examples.slice(0, MOST_SKIPPED_EXAMPLES), [
    {
      heading: 'Where',
      cell: (failure) => [shorten(failure.file ?? '', 80), ' ', muted(lineOf(failure))],
      style: 'wrap',
    },
    { heading: 'Why', cell: ({ message }) => shorten(message, 400), style: 'wrap' },
  ]);
  return card(
    `${counted(skipped.count, 'unreadable row')} skipped`,
    undefined,
    skipped.examples.length > 0 && examples,
  );
}

function sampleCard({ sample: { train }, target }: ReportData, task: TaskReport): Content {
  const rows = Array.from(scatteredRows(train.table.rows, SAMPLE.rows));
  const columns = train.table.columns.slice(0, SAMPLE.columns).flatMap(([name, column]) => {
    if (column.type === 'tokens') return [];
    const cell = (row: number) => {
      const text = column.type === 'vector' ? vectorLabel(column, row) : cellText(column, row);
      return text === undefined ? muted('null') : shorten(text, SAMPLE.characters);
    };
    const style = column.type === 'string' ? undefined : ('figure' as const);
    return [{ heading: shorten(name, SAMPLE.characters), cell, style }];
  });
  const { length: width } = train.table.columns;
  const note = [
    `${counted(rows.length, 'training row')}, as prepared.`,
    width > SAMPLE.columns && ` The first ${SAMPLE.columns} of ${count(width)} columns are shown.`,
  ];
  const { heading, cell } = task.labelColumn(target);
  const label = { heading, cell: (row: number) => cell(train.labels[row]) };
  return card('Sample rows', note, table('Sample rows', rows, [label, ...columns]));
}
