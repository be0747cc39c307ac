import type { ColumnPreview, Preview } from '../../shared/app/api/responses.ts';
import { count, counted } from '../../shared/words.ts';
import { go, modelAddress, runAddress } from '../addresses.ts';
import { getData, previewData, saveAndRun } from '../api.ts';
import { type Child, fill, h } from '../dom.ts';
import type { Page } from '../page.ts';
import { faultBox, form } from '../parts/controls.ts';
import { card, foldingTable, link, note, pageHeader, warningList } from '../parts/layout.ts';
import { pipelineEditor } from '../parts/pipeline-editor.ts';
import { pipelineText } from '../pipeline-text.ts';
import { shownValue, TYPE_WORDS } from '../words.ts';
import { type TaskChoice, taskChoice } from './task-choice.ts';

const SHOWN_VALUES = 5;

export async function labelPage(name: string): Promise<Page> {
  const { pipeline } = await getData(name);
  const body = await previewData(name).then(
    (preview) => picker(name, preview, pipeline),
    // The cause may name a setting, and the pipeline is where that goes.
    (error) => card("The file can't be previewed", faultBox(error), pipelineEditor(name, pipeline)),
  );
  const header = pageHeader('What should it predict?', {
    trail: link(modelAddress(name, 'pipeline'), name),
    below: 'Pick the label. blobfit works out what the other columns are, and leaves out ids and constants.',
  });
  return { title: `Label of ${name}`, content: [header, body] };
}

function picker(name: string, { file, rows, columns, warnings }: Preview, saved: string | null): HTMLElement {
  const choices = columns.map((column) => ({
    column,
    isLabel: h('input', { type: 'radio', name: 'label', required: true }),
    isLeftOut: h('input', { type: 'checkbox', 'aria-label': `Leave out ${column.name}` }),
  }));
  const taskFields = h('div');
  let task: TaskChoice | undefined;
  const text = h('code');
  const label = () => choices.find(({ isLabel }) => isLabel.checked)?.column;

  function currentText(): string | undefined {
    const column = label();
    const ignore = choices
      .filter((choice) => choice.isLeftOut.checked && choice.column !== column)
      .map((choice) => choice.column.name);
    return column && pipelineText(column.name, task?.keys() ?? {}, ignore);
  }

  function showLabel(): void {
    const column = label();
    task = column && taskChoice(column, rows);
    fill(taskFields, task?.element);
    for (const choice of choices) choice.isLeftOut.disabled = choice.column === column;
  }

  const showText = () => fill(text, currentText() ?? 'label: …');
  const list = foldingTable('Columns', choices, [
    {
      heading: 'Label',
      cell: ({ column, isLabel }) => h('label', { class: 'pick' }, isLabel, h('bdi', {}, column.name)),
      style: 'wrap',
    },
    {
      heading: 'Looks like',
      cell: ({ column: { type } }) => (type ? TYPE_WORDS[type] : 'unclear'),
      style: 'muted spare',
    },
    {
      heading: 'Distinct',
      cell: ({ column }) => (rows > 0 ? count(column.distinct) : '–'),
      style: 'figure muted spare',
    },
    { heading: 'Values', cell: ({ column }) => samples(column), style: 'roomy apart' },
    { heading: 'Leave out', cell: ({ isLeftOut }) => isLeftOut, style: 'centred', folded: 'Leave out' },
  ]);
  for (const { isLabel } of choices) isLabel.addEventListener('change', showLabel);

  async function submit(): Promise<void> {
    const chosen = currentText();
    if (!chosen) throw new Error('The file has no column that could be the label. Upload another.');
    go(runAddress((await saveAndRun(name, chosen, saved)).id));
  }
  const fields = [
    note(
      rows > 0 ? `From the first ${counted(rows, 'row')} of ` : 'From ',
      h('bdi', {}, file),
      '. Leave out whatever is known only after the outcome.',
    ),
    warningList(warnings),
    list,
    h(
      'div',
      { class: 'pair' },
      taskFields,
      h('div', { class: 'field' }, h('span', {}, 'The pipeline'), h('pre', {}, text)),
    ),
    saved !== null &&
      h(
        'div',
        { class: 'caution field' },
        h('span', {}, 'It takes the place of this pipeline:'),
        h('pre', {}, h('code', {}, saved)),
      ),
  ];
  const element = form(
    fields,
    saved === null ? 'Train' : 'Replace the pipeline and train',
    submit,
    link(modelAddress(name, 'pipeline'), 'Write the pipeline yourself'),
  );
  element.addEventListener('change', showText);
  showLabel();
  showText();
  return card('Columns', element);
}

function samples({ values, doubt }: ColumnPreview): Child {
  const shown = values.slice(0, SHOWN_VALUES).map((value) => h('bdi', { class: 'chip' }, shownValue(value)));
  return [
    h('span', { class: 'clipped' }, shown),
    doubt &&
      h('p', { class: 'note unsure' }, `Unless later rows settle it, the run will stop here. ${doubt}`),
  ];
}
